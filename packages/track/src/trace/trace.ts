// Finds what a selector depends on. Its value always comes from a run on the real state; a run on
// stand-ins is believed only if it comes to the same result.
import { contentsOf, isObject, type Channel, type Watched } from '@stapel/core/internal'
import { newRead, Run, type Read, type Scans } from './probe.js'
import { agrees, pinObjects, readsBelow } from './reads.js'
import { mayReadClock, mayReadRef, mayReadStore } from './source-hints.js'

/** Why a selector has to run at every change. `checks/warnings.ts` says each in words. */
export type Obstacle =
  | 'whole state'
  | 'nothing read'
  | 'keys'
  | 'store'
  | 'clock'
  | 'ref'
  | 'instance'
  | 'result'
  | 'equality'

/** A run of the selector on the real state. */
export interface Sample {
  result: unknown
  /** The result is an object that the next run gives again: a part of the state, or a memoised one. */
  isKept: boolean
  /** The result is a new object each time, and so renders each time. */
  isFresh: boolean
}

export function takeSample({ selector, equal, value }: Watched, state: unknown): Sample {
  const result = selector(state)
  const isKept = isObject(result) && (result === value || selector(state) === result)
  return { result, isKept, isFresh: isObject(result) && !isKept && !equal }
}

/** Whether the selector hands on `value` as it is, as its result or in a result that it keeps. */
const isHandedOn = (value: unknown, { result, isFresh }: Sample): boolean =>
  value === result || (!isFresh && isObject(result) && !!contentsOf(result)?.includes(value))

/** What the selector may read that no stand-in sees. */
function hiddenInput(
  selector: unknown,
  runs: Run[],
  reads: Read[],
  sample: Sample,
): Obstacle | undefined {
  if (runs.some((run) => run.readsOtherStore)) return 'store'
  // Nothing shows what is read from an instance, nor when it changes.
  if (reads.some(({ kind, value }) => kind === 'Instance' && !isHandedOn(value, sample))) {
    return 'instance'
  }
  // An action that is only selected does not run, whatever its source holds.
  const called = runs[0]!.functions.filter((fn) => !isHandedOn(fn, { ...sample, isFresh: false }))
  const source = [selector, ...called].join('\n')
  if (mayReadStore(source) && !runs.some((run) => run.readsOwnStore)) return 'store'
  if (mayReadClock(source)) return 'clock'
  const isOwnField = reads.some(({ children }) => children?.has('current'))
  return mayReadRef(source) && !isOwnField ? 'ref' : undefined
}

/**
 * A selector that wraps parts of the state in a new object makes its component render, and so shows
 * what was mutated in them. It depends on the whole of those parts, unless its result stays as long
 * as they do: by a shallow comparison, or by a memoiser that `run` did not disturb.
 */
function widenWrapped({ selector, equal }: Watched, run: Run, reads: Read[], sample: Sample): void {
  const compared = equal || run.isShallow ? 1 : 0
  const wrapped = reads.filter(({ depth }) => depth > compared)
  if (!wrapped.length || (sample.isKept && selector(run.state) === run.result)) return
  for (const read of wrapped) read.whole = true
}

/** Probes with stand-ins for everything, or if `onlyFields` for the state alone. */
function attempt(
  channel: Channel,
  selection: Watched,
  sample: Sample,
  root: Read,
  onlyFields: boolean,
): Read | Obstacle {
  const { selector } = selection
  const runs: Run[] = []
  const holds = (exact: boolean): boolean => {
    const run = new Run(channel, root, exact).perform(selector)
    runs.push(run)
    return !run.failed && agrees(run, run.result, sample.result)
  }
  if (!holds(onlyFields)) return 'result'
  const functions = [selector, ...runs[0]!.functions]
  if (pinObjects(readsBelow(root), functions) && !holds(true)) return 'result'
  if (root.returned) return 'whole state'
  if (root.whole) return 'keys'
  const reads = readsBelow(root)
  widenWrapped(selection, runs[runs.length - 1]!, reads, sample)
  const obstacle = hiddenInput(selector, runs, [root, ...reads], sample)
  // A selector that reads nothing from the state gets its value from somewhere else.
  return obstacle ?? (root.children ? root : 'nothing read')
}

/**
 * What a selector reads from the channel's state. Containers at the paths in `scans` are handed to
 * it as they are, so a memoiser that it passes them to keeps its result.
 */
export function trace(
  channel: Channel,
  selection: Watched,
  sample: Sample,
  scans: Scans | undefined,
): Read | Obstacle {
  const { state } = channel
  const { equal } = selection
  if (sample.result === state) return 'whole state'
  if (equal && !equal(sample.result, sample.result)) return 'equality'
  const byPaths = attempt(channel, selection, sample, newRead(state, scans), false)
  return byPaths === 'result' ? attempt(channel, selection, sample, newRead(state), true) : byPaths
}
