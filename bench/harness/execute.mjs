import { readFileSync } from 'node:fs'
import { availableParallelism, cpus, totalmem, type } from 'node:os'
import { join } from 'node:path'
import { BENCH, bundle } from './bundle.mjs'
import { HOSTS } from './hosts.mjs'
import { describe, LABELS, SUITES } from './suites.mjs'

function describeMachine(chromium) {
  const memory = Math.round(totalmem() / 2 ** 30)
  const { dependencies } = JSON.parse(readFileSync(join(BENCH, 'package.json'), 'utf8'))
  return {
    Machine: `${cpus()[0]?.model}, ${availableParallelism()} cores, ${memory} GB, ${type()} ${process.arch}`,
    Runtimes: `Node ${process.versions.node}${chromium ? `, Chromium ${chromium}` : ''}`,
    Packages: Object.entries(dependencies)
      .map((entry) => entry.join(' '))
      .join(', '),
  }
}

/** Makes the runs one at a time. One that fails is recorded, and its case is not tried again. */
export async function execute(planned, options) {
  const started = Date.now()
  const runs = []
  const failures = new Map()
  const outcomes = new Map()
  let chromium

  for (const [name, start] of Object.entries(HOSTS)) {
    const own = planned.filter(({ suite }) => SUITES[suite].host === name)
    if (!own.length) continue
    let host
    try {
      host = await start(options)
    } catch (error) {
      failures.set(`Every run in ${name}`, error.message)
      continue
    }
    if (name === 'chromium') chromium = host.version

    for (const [index, run] of own.entries()) {
      const group = `${SUITES[run.suite].title}: ${describe(run)}`
      const title = `${group}, ${LABELS[run.library]}`
      if (failures.has(title)) continue
      console.error(`${index + 1}/${own.length} ${title}`)
      try {
        const path = await bundle(run, options)
        const start = Date.now()
        const { metrics, outcome } = await host.run(path, { ...run, milliseconds: options.time })
        if (outcome) {
          if (!outcomes.has(group)) outcomes.set(group, { outcome, by: LABELS[run.library] })
          const first = outcomes.get(group)
          if (outcome !== first.outcome) throw new Error(`It did not end as ${first.by} did.`)
        }
        runs.push({ ...run, metrics, seconds: (Date.now() - start) / 1000 })
      } catch (error) {
        console.error(error.message)
        failures.set(title, error.message)
      }
    }
    await host.close?.()
  }

  const seconds = Math.round((Date.now() - started) / 1000)
  const about = {
    ...describeMachine(chromium),
    Run: `${seconds} s in all, ${options.time} ms for each measurement`,
  }
  return { about, runs, failures: [...failures] }
}
