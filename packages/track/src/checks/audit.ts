// In development, checks after a change that the selectors which were skipped would have given what
// is on screen. It only warns: waking them would hide the fault until production.
import { equal, type Watched } from '@stapel/core/internal'
import { valueAt, type Path } from '../path-index/paths.js'
import type { TrackedSelections } from '../selections/selections.js'
import type { Watcher } from '../selections/watcher.js'
import { warnStale } from './warnings.js'

// One audit compares the paths of this many selectors, which runs none of them, and runs this many:
// first those whose paths were mutated, and then the next in turn.
const MAX_COMPARED = 20_000
const MAX_RUNS = 100
// It stops running selectors after this long. If it was slow, a pause keeps it to a tenth of the time.
const MAX_RUN_MS = 50
const SLOW_MS = 5
const PAUSE_FACTOR = 10

interface Schedule {
  isPending: boolean
  notBefore: number
  /** How many selectors earlier audits have compared and run, which is where the next one starts. */
  compared: number
  run: number
}

const schedules = /* @__PURE__ */ new WeakMap<object, Schedule>()

/** Up to `count` items from `start` on, going round the end. */
function inTurn<T>(items: T[], start: number, count: number): T[] {
  const from = start % items.length
  return [...items.slice(from), ...items.slice(0, from)].slice(0, count)
}

/** A path that the watcher depends on, and where the state no longer holds what the index does. */
function mutatedPath<S extends Watched>({ readers }: Watcher<S>): Path<Watcher<S>> | undefined {
  for (let reader = readers; reader; reader = reader.sibling) {
    for (let { path } = reader; path.parent; path = path.parent) {
      if (!Object.is(valueAt(path.parent, path.key), path.value)) return path
    }
  }
  return undefined
}

function isStale({ selector, equal: isEqual, value }: Watched, state: unknown): boolean {
  try {
    const result = selector(state)
    return !isEqual?.(value, result) && !equal(value, result)
  } catch {
    // As for a row that is gone, and whose component is about to be.
    return false
  }
}

function audit<S extends Watched>(audited: TrackedSelections<S>, schedule: Schedule): void {
  const { channel, watchers, loose, progress } = audited
  // A change has yet to be delivered, and another audit will follow it.
  if (progress.shown !== channel.state) return
  const skipped = watchers.filter((watcher) => !loose.has(watcher))
  const suspects = inTurn(skipped, schedule.compared, MAX_COMPARED).filter(mutatedPath)
  schedule.compared += MAX_COMPARED

  const deadline = Date.now() + MAX_RUN_MS
  const sample = new Set([
    ...inTurn(suspects, schedule.run, MAX_RUNS / 2),
    ...inTurn(skipped, schedule.run, MAX_RUNS),
  ])
  for (const watcher of [...sample].slice(0, MAX_RUNS)) {
    const { selection } = watcher
    if (isStale(selection, channel.state)) warnStale(channel, selection, mutatedPath(watcher))
    schedule.run++
    if (Date.now() > deadline) break
  }
}

/** Audits once the current task is over, so that a burst of changes is checked once. */
export function auditSoon<S extends Watched>(audited: TrackedSelections<S>): void {
  const schedule = schedules.get(audited) ?? { isPending: false, notBefore: 0, compared: 0, run: 0 }
  if (schedule.isPending) return
  schedules.set(audited, schedule)
  schedule.isPending = true
  const perform = (): void => {
    schedule.isPending = false
    const start = Date.now()
    audit(audited, schedule)
    const took = Date.now() - start
    schedule.notBefore = took > SLOW_MS ? Date.now() + took * PAUSE_FACTOR : 0
  }
  const timer: unknown = setTimeout(perform, Math.max(0, schedule.notBefore - Date.now()))
  // In Node, a check must not keep the process alive.
  ;(timer as { unref?(): void }).unref?.()
}
