import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { BENCH, BUILD } from './harness/bundle.mjs'
import { execute } from './harness/execute.mjs'
import { HELP, readOptions } from './harness/options.mjs'
import { plan } from './harness/plan.mjs'
import { chart } from './report/chart.mjs'
import { markdown } from './report/markdown.mjs'

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text)
}

async function measure(options) {
  const planned = plan(options)
  if (!planned.length) throw new Error('These options leave nothing to run. See --help.')
  const results = await execute(planned, options)
  write(join(BUILD, 'results.json'), JSON.stringify(results))
  return results
}

async function main() {
  const options = readOptions()
  if (options.help) return console.log(HELP)

  const results = options.from
    ? JSON.parse(readFileSync(options.from, 'utf8'))
    : await measure(options)
  console.log(markdown(results))
  if (results.failures.length) throw new Error('Some runs failed. The report says why.')
  if (options.chart) write(join(BENCH, '../docs/images/performance.svg'), chart(results.runs))
}

await main().catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
