// Bringing an edit to a snapshot that it was not made on: merge first, replay where that clashes.
import {
  ABSENT,
  childAt,
  childrenOf,
  containerLike,
  equal,
  idOf,
  isObject,
  keysOf,
  mergeThreeWay,
  shapeOf,
  type Conflict,
} from '@stapel/core/internal'
import { attempt } from '../../objects.js'
import type { Delta, Path } from './revision.js'

export interface Rebased {
  state: unknown
  /** The places where one of two changes was given up. */
  conflicts: string[]
  /** Set if it takes a replay, which only the author can do: the places that keep the other's value. */
  owed?: Path[]
}

const childOf = (value: unknown, key: unknown): unknown =>
  shapeOf(value) ? childAt(value as object, key) : ABSENT

/** Follows the path of a conflict, which names the items of a list by `id` where they have one. */
export const valueAt = (root: unknown, path: Path): unknown =>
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
export function bothAdded(base: unknown, ours: unknown, theirs: unknown): boolean {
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

/** The value that a clash ends with, if it is at one of the numbers that `delta` adds to. */
export function stepped({ steps }: Delta, clash: Conflict): number | undefined {
  const { path, base, ours, theirs } = clash
  const isStep = typeof theirs === 'number' && steps?.some((step) => equal(step, path))
  return isStep ? theirs + ((ours as number) - (base as number)) : undefined
}

/** What other edits have to say about a clash. */
export interface Precedents {
  /** A later edit has changed that place. */
  overrules?(path: Path): boolean
  /** The other value is what the same author had put there, so replacing it loses nobody's work. */
  isAuthors?(clash: Conflict): boolean
}

/** `delta` applied to `current`. */
export function rebase(
  delta: Delta,
  current: unknown,
  { overrules, isAuthors }: Precedents = {},
): Rebased {
  const { before, after, isExcerpt, hasIntent, rerun } = delta
  if (current === before) return { state: after, conflicts: [] }
  const needsAuthor = hasIntent && !rerun
  const clashes: Conflict[] = []
  const merged = mergeThreeWay(before, after, current, (clash) => {
    const sum = rerun ? undefined : stepped(delta, clash)
    if (sum !== undefined) return sum
    if (!rerun && isAuthors?.(clash)) return clash.ours
    clashes.push(clash)
    // An excerpt has only a part of a container that it changes, which cannot stand for the whole.
    const isPart = isExcerpt && shapeOf(clash.base) && shapeOf(clash.base) === shapeOf(clash.ours)
    return needsAuthor || isPart || overrules?.(clash.path) ? clash.theirs : clash.ours
  })
  const result = { state: merged, conflicts: pathsOf(clashes) }
  if (!hasIntent || !(clashes.length || bothAdded(before, after, current))) return result
  const paths = clashes.map(({ path }) => path)
  if (!rerun) return { ...result, owed: paths }
  try {
    const replayed = rerun(current)
    const outcomes = { before, after, current, merged, replayed, repeated: rerun(before) }
    const unresolved = clashes.filter(
      (clash) => isUnresolved(clash, replayed) && !isAuthors?.(clash),
    )
    return { state: blend(outcomes, paths), conflicts: pathsOf(unresolved) }
  } catch {
    // The updater cannot cope with the other tab's state, which leaves the merge.
    return result
  }
}

/** The numbers that the updaters of `delta` add to: run on their own result, they add as much again. */
export function stepsOf({ before, after, rerun }: Delta): Path[] {
  const changed: Conflict[] = []
  // Merged with itself, a change clashes in every place that it touches.
  mergeThreeWay(before, after, after, (clash) => {
    if (typeof clash.base === 'number' && typeof clash.ours === 'number') changed.push(clash)
    return clash.ours
  })
  const again = changed.length ? attempt(() => rerun?.(after)) : undefined
  const isStep = ({ path, base, ours }: Conflict): boolean => {
    const [from, to, next] = [base, ours, valueAt(again, path)] as [number, number, unknown]
    // Fractions do not add up exactly.
    return typeof next === 'number' && Math.abs((next - to) / (to - from) - 1) < 1e-9
  }
  return changed.filter(isStep).map(({ path }) => path)
}

/** `root` with `value` at `path`, if there is such a place. */
function withValue(root: unknown, path: Path, value: unknown): unknown {
  if (!path.length) return value
  if (!shapeOf(root)) return root
  const entries = childrenOf(root as object).map(([key, child]): [unknown, unknown] => {
    const label = (Array.isArray(root) ? idOf(child) : undefined) ?? key
    return [key, label === path[0] ? withValue(child, path.slice(1), value) : child]
  })
  return containerLike(
    root as object,
    entries.filter(([, child]) => child !== ABSENT),
  )
}

/** `state`, which holds `delta` but for the values at `paths`, with those as well. */
export function redo(delta: Delta, state: unknown, paths: Path[]): unknown {
  const replayed = attempt(() => delta.rerun?.(state))
  return paths.reduce((result, path) => {
    const [base, ours, theirs] = [delta.before, delta.after, state].map((at) => valueAt(at, path))
    const value =
      replayed === undefined
        ? stepped(delta, { path, base, ours, theirs })
        : valueAt(replayed, path)
    return value === undefined ? result : withValue(result, path, value)
  }, state)
}
