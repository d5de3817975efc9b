// Bringing an edit to a snapshot that it was not made on: merge first, replay where that clashes.
import {
  ABSENT,
  childAt,
  equal,
  idOf,
  isObject,
  keysOf,
  mergeThreeWay,
  shapeOf,
  type Conflict,
} from '@stapel/core/internal'
import type { Delta } from './revision.js'

export interface Rebased {
  state: unknown
  /** The places where one of two changes was given up. */
  conflicts: string[]
  /** It takes a replay, which only the edit's author can do. `state` keeps the other's values. */
  needsAuthor?: boolean
}

const childOf = (value: unknown, key: unknown): unknown =>
  shapeOf(value) ? childAt(value as object, key) : ABSENT

/** Follows the path of a conflict, which names the items of a list by `id` where they have one. */
export const valueAt = (root: unknown, path: unknown[]): unknown =>
  path.reduce((value, key) => {
    if (!Array.isArray(value)) return childOf(value, key)
    const atIndex = childOf(value, key)
    return (
      value.find((item) => idOf(item) === key) ?? (idOf(atIndex) === undefined ? atIndex : ABSENT)
    )
  }, root)

/** Equal values are one change, except that 5 → 6 twice may have been two steps. */
const isRivalry = ({ ours, theirs }: Conflict): boolean =>
  typeof ours === 'number' || !equal(ours, theirs)

const pathsOf = (clashes: Conflict[]): string[] =>
  clashes.filter(isRivalry).map(({ path }) => path.map(String).join('.') || 'state')

/** Whether both sides put the same primitive in a list. Only an updater knows if it may be there twice. */
function bothAdded(base: unknown, ours: unknown, theirs: unknown): boolean {
  if (base === ours || base === theirs) return false
  if ([base, ours, theirs].every(Array.isArray)) {
    const old = new Set(base as unknown[])
    const added = new Set((ours as unknown[]).filter((item) => !isObject(item) && !old.has(item)))
    return (theirs as unknown[]).some((item) => added.has(item))
  }
  const inKey = (key: unknown): boolean =>
    bothAdded(childOf(base, key), childOf(ours, key), childOf(theirs, key))
  return shapeOf(ours) === 'Object' && keysOf(ours as object).some(inKey)
}

/** One value of an edit, in each of the snapshots that decide what becomes of it. */
interface Outcomes {
  before: unknown
  after: unknown
  current: unknown
  /** The three-way merge of those. */
  merged: unknown
  /** The updaters, run on `current`. */
  replayed: unknown
  /** The updaters, run on `before`. Where that is not `after`, they make up ids or times. */
  repeated: unknown
}

function blendFields(all: Outcomes, clashes: unknown[][]): object {
  const keysIn = (value: unknown): unknown[] => (shapeOf(value) ? keysOf(value as object) : [])
  const makesUpKeys = !equal(keysIn(all.repeated).sort(), keysIn(all.after).sort())
  const entries = [...new Set([...keysIn(all.merged), ...keysIn(all.replayed)])].map((key) => {
    const child = Object.fromEntries(
      Object.entries(all).map(([name, value]) => [name, childOf(value, key)]),
    ) as unknown as Outcomes
    const below = clashes.filter(([first]) => first === key).map((path) => path.slice(1))
    return [key, makesUpKeys && child.current === ABSENT ? child.merged : blend(child, below)]
  })
  return Object.fromEntries(entries.filter(([, value]) => value !== ABSENT))
}

/** The replay's value wherever that follows from the state, and the merge's elsewhere. */
function blend(all: Outcomes, clashes: unknown[][]): unknown {
  const { before, after, current, merged, replayed, repeated } = all
  if (before === after && replayed === current) return current
  const isWhole = clashes.some((path) => !path.length)
  if (!isWhole && [current, merged, replayed].every((value) => shapeOf(value) === 'Object')) {
    return blendFields(all, clashes)
  }
  const isRepeatable = equal(repeated, after)
  // No updater made this change: data was changed in place.
  if (!isRepeatable && equal(repeated, before)) return merged
  if (equal(replayed, current)) return current
  const ignoresState = equal(replayed, after)
  return ignoresState || (!isRepeatable && !clashes.length) ? merged : replayed
}

/** Whether the replay came to one side's value, and so made nothing of the other's change. */
function isUnresolved({ path, base, ours, theirs }: Conflict, replayed: unknown): boolean {
  const value = valueAt(replayed, path)
  // Where both added under one key, an updater that leaves theirs has found a key of its own.
  return equal(value, ours) || (base !== ABSENT && equal(value, theirs))
}

/** `delta` applied to `current`. It gives way in the places where a later edit `overrules` it. */
export function rebase(
  delta: Delta,
  current: unknown,
  overrules?: (path: unknown[]) => boolean,
): Rebased {
  const { before, after, hasIntent, rerun } = delta
  if (current === before) return { state: after, conflicts: [] }
  const needsAuthor = hasIntent && !rerun
  const clashes: Conflict[] = []
  const merged = mergeThreeWay(before, after, current, (clash) => {
    clashes.push(clash)
    return needsAuthor || overrules?.(clash.path) ? clash.theirs : clash.ours
  })
  const result = { state: merged, conflicts: pathsOf(clashes) }
  if (!hasIntent || !(clashes.length || bothAdded(before, after, current))) return result
  if (!rerun) return { ...result, needsAuthor }
  try {
    const replayed = rerun(current)
    const outcomes = { before, after, current, merged, replayed, repeated: rerun(before) }
    const paths = clashes.map(({ path }) => path)
    const unresolved = clashes.filter((clash) => isUnresolved(clash, replayed))
    return { state: blend(outcomes, paths), conflicts: pathsOf(unresolved) }
  } catch {
    // The updater cannot cope with the other tab's state, which leaves the merge.
    return result
  }
}
