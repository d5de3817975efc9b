import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { expect, it } from 'vitest'
import { run, writeFiles } from '../support/scratch.mjs'
import { installed } from './support/install'
import { blockOf } from './support/manual'

const folder = installed('jest')

/** A block of the testing page, changed for Jest as the page says. */
function fromPage(text) {
  const source = blockOf('testing', text)
    .replace(/^import .* from 'vitest'$/m, '')
    .replaceAll("from 'stapel", "from 'zustand")
  return transformSync(source, { loader: 'ts', format: 'cjs' }).code
}

/** Runs Jest with the set-up file `setUp`. Gives the number of tests that passed, and all it logged. */
async function jest(setUp, ...tests) {
  writeFiles(folder, { 'set-up.js': setUp })
  const config = { testEnvironment: 'jsdom', transform: {}, setupFilesAfterEnv: ['./set-up.js'] }
  const flags = ['--config', JSON.stringify(config), '--json', '--outputFile=result.json', '-i']
  const command = [
    'node_modules/jest/bin/jest.js',
    '--no-watchman',
    '--verbose',
    ...flags,
    ...tests,
  ]
  // With --json, Jest logs to standard error.
  const output = await run(folder, 'sh', '-c', '"$@" 2>&1', 'sh', process.execPath, ...command)
  const { numPassedTests } = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'))
  return { passed: numPassedTests, output }
}

it("runs the testing page's set-up file and tests, and logs nothing", async () => {
  writeFiles(folder, { 'page.test.js': fromPage('persist.flush()') })
  const { passed, output } = await jest(fromPage('resetAllStores()'))
  expect(output).not.toMatch(/console\.|not wrapped in act/)
  expect(passed).toBe(3)
})

it('warns if stores are reset under components that are still mounted', async () => {
  const { output } = await jest("afterEach(require('zustand/testing').resetAllStores)", 'counter')
  expect(output).toContain('not wrapped in act')
})
