import { readFileSync } from 'node:fs'
import { availableParallelism, cpus, totalmem, type } from 'node:os'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { BENCH, bundle } from './bundle.mjs'
import { HOSTS } from './hosts.mjs'
import { describe, LABELS, SUITES } from './suites.mjs'
import { takeTurns } from './turns.mjs'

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

const groupOf = (run) => `${SUITES[run.suite].title}: ${describe(run)}`
const titleOf = (run) => `${groupOf(run)}, ${LABELS[run.library]}`

/** Makes one run, and adds it to `record`: to its `runs`, or to its `failures`. */
async function attempt(host, run, pass, options, { runs, failures, outcomes }) {
  try {
    const path = await bundle(run, options)
    const settings = { ...run, milliseconds: options.time }
    const { takesTurns, restAfterTurn } = SUITES[run.suite]
    const rest = restAfterTurn?.[run.variant]
    const passLater = rest ? () => delay(rest).then(pass) : pass
    if (!takesTurns) await pass()
    const { metrics, outcome } = await host.run(path, settings, takesTurns ? passLater : undefined)
    if (outcome) {
      const group = groupOf(run)
      if (!outcomes.has(group)) outcomes.set(group, { outcome, by: LABELS[run.library] })
      const first = outcomes.get(group)
      if (outcome !== first.outcome) throw new Error(`It did not end as ${first.by} did.`)
    }
    runs.push({ ...run, metrics })
  } catch (error) {
    console.error(`${titleOf(run)}: ${error.message}`)
    failures.set(titleOf(run), error.message)
  }
}

/** Makes the rounds, with one run at work at a time. A case that fails is not tried again. */
export async function execute(planned, options) {
  const started = Date.now()
  const record = { runs: [], failures: new Map(), outcomes: new Map() }
  const { runs, failures } = record
  let chromium

  for (const [name, start] of Object.entries(HOSTS)) {
    const own = planned.filter(([{ suite }]) => SUITES[suite].host === name)
    if (!own.length) continue
    let host
    try {
      host = await start(options)
    } catch (error) {
      failures.set(`Every run in ${name}`, error.message)
      continue
    }
    if (name === 'chromium') chromium = host.version

    for (const [index, round] of own.entries()) {
      const elapsed = Math.round((Date.now() - started) / 1000)
      console.error(`${index + 1}/${own.length} at ${elapsed} s: ${groupOf(round[0])}`)
      const left = round.filter((run) => !failures.has(titleOf(run)))
      await takeTurns(left.map((run) => (pass) => attempt(host, run, pass, options, record)))
    }
    await host.close?.()
  }

  const seconds = Math.round((Date.now() - started) / 1000)
  const about = {
    ...describeMachine(chromium),
    Run: `${seconds} s in all, with --time ${options.time}`,
  }
  return { about, runs, failures: [...failures] }
}
