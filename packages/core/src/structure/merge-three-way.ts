// The one three-way merge, for every package that has to join two lines of changes.
import {
  ABSENT,
  changedEntries,
  childAt,
  childrenOf,
  containerLike,
  isList,
  keysOf,
  shapeOf,
  type Entries,
} from './children.js'
import { COLLECTION, isCollection, type AnyCollection } from './collection-kind.js'
import { equal } from './equal.js'
import { idOf, keyItems, type Label } from './list-items.js'
import { mergeOrder, sameItems } from './merge-order.js'
import { withKeysOf, type Keyed } from './object-keys.js'
import { isObject } from './objects.js'

/** The three versions of one value. Each is `ABSENT` where that version lacks the key or item. */
export interface Versions<T = unknown> {
  base: T
  ours: T
  theirs: T
}

/** A place that both sides changed, perhaps to equal values. */
export interface Conflict extends Versions {
  /** The keys that lead to it. An item of a list goes by its `id`, or else by its index in `base`. */
  path: unknown[]
}

/**
 * Gives the value that a conflict ends with; `ABSENT` removes it. Where both sides reordered one
 * list, it gets the lists, and only chooses the order: their items are merged either way.
 */
export type Settle = (conflict: Conflict) => unknown

/** What spares a merge work. */
export interface Shortcuts {
  /**
   * The caller knows that `theirs` is no copy but has the very parts of `base` that it did not change.
   * What we left alone is then taken from it whole, without a look inside.
   */
  sharesParts?: boolean
  /** In the place of `equal`, with the same answers. */
  isEqual?: typeof equal
  /** In the place of `labelOf`. */
  label?: Label
}

/** Merges the values that are found by following `step` from the containers being merged. */
type MergeChild = (versions: Versions, step: unknown) => unknown

// Below this depth a container counts as one value, which keeps the merge within the call stack.
const MAX_DEPTH = 500

const childrenAt = ({ base, ours, theirs }: Versions<object>, key: unknown): Versions => ({
  base: childAt(base, key),
  ours: childAt(ours, key),
  theirs: childAt(theirs, key),
})

/** The versions as containers to be merged child by child, unless they have to be taken whole. */
function asContainers({ base, ours, theirs }: Versions): Versions<object> | undefined {
  const shape = shapeOf(ours)
  if (!shape || shape !== shapeOf(theirs)) return undefined
  const sides = { ours, theirs } as Versions<object>
  if (base === ABSENT || base === undefined) {
    // Both made it, as a list is made for its first item. Objects with a key in common are rivals.
    const isShared = (key: unknown): boolean => childAt(sides.theirs, key) !== ABSENT
    const rivals = shape === 'Object' ? keysOf(sides.ours).some(isShared) : equal(ours, theirs)
    return rivals ? undefined : { ...sides, base: containerLike(sides.ours, []) }
  }
  const ids = new Set([undefined, idOf(base), idOf(ours), idOf(theirs)])
  return shape === shapeOf(base) && ids.size < 3 ? { ...sides, base: base as object } : undefined
}

/** Versions of a Map or a collection in which an object that is a key is the same in all three. */
function withSharedKeys(versions: Versions<object>): Versions<object> {
  const { base, ours, theirs } = versions as Versions<Keyed>
  const isKeyed = isCollection(ours) || shapeOf(ours) === 'Map'
  if (!isKeyed || !changedEntries(base, theirs).some(isObject)) return versions
  const shared = withKeysOf(ours, base)
  return { base: shared, ours, theirs: withKeysOf(shared, withKeysOf(ours, theirs)) }
}

/** The children of each version, under keys that mean the same child in all three. */
function keyChildren(
  { base, ours, theirs }: Versions<object>,
  label?: Label,
): Versions<Map<unknown, unknown>> {
  const fixedLength =
    Array.isArray(base) &&
    base.length === (ours as unknown[]).length &&
    base.length === (theirs as unknown[]).length
  const keyed = (side: object): Map<unknown, unknown> =>
    isList(shapeOf(side))
      ? keyItems([...(side as unknown[])], [...(base as unknown[])], fixedLength, label)
      : new Map(childrenOf(side))
  return { base: keyed(base), ours: keyed(ours), theirs: keyed(theirs) }
}

function mergeContainers(
  versions: Versions<object>,
  mergeChild: MergeChild,
  theirOrderWins: () => boolean,
  label?: Label,
): object {
  const { ours, theirs } = versions
  if (isCollection(ours)) {
    const mergeAt = (key: unknown): unknown => mergeChild(childrenAt(versions, key), key)
    return ours[COLLECTION].merge(versions as Versions<AnyCollection>, { mergeAt, theirOrderWins })
  }
  const shape = shapeOf(ours)
  const keyed = keyChildren(versions, label)
  const order = mergeOrder(
    keyed.base,
    keyed.ours,
    keyed.theirs,
    () => shape !== 'Object' && theirOrderWins(),
  )

  const entries: Entries = []
  // The keys of `base` too, since one that both sides removed is a conflict to be heard of.
  for (const key of new Set([...order, ...keyed.base.keys()])) {
    const child = childrenAt(keyed, key)
    const id = isList(shape) ? (idOf(child.base) ?? idOf(child.ours)) : undefined
    const value = mergeChild(child, id ?? key)
    if (value !== ABSENT) entries.push([key, value])
  }
  const holdsEntries = (side: Map<unknown, unknown>): boolean =>
    side.size === entries.length &&
    [...side].every((entry, index) => sameItems(entry, entries[index]!))
  if (holdsEntries(keyed.ours)) return ours
  return holdsEntries(keyed.theirs) ? theirs : containerLike(ours, entries)
}

/**
 * `ours` with the changes that lead from `base` to `theirs`. What they left equal keeps the identity
 * it has in `ours`, even if `theirs` is a copy throughout. Objects with different `id`s are never
 * blended. Where both added items at one place in a list, theirs come first, except in versions
 * of one collection, whose rows keep their positions.
 */
export function mergeThreeWay(
  base: unknown,
  ours: unknown,
  theirs: unknown,
  settle: Settle = (conflict) => conflict.ours,
  { sharesParts, isEqual = equal, label }: Shortcuts = {},
): unknown {
  // A container that is reached twice is merged once, which also ends cycles.
  const merged = new Map<unknown, Versions & { result: unknown }>()

  function merge(versions: Versions, path: unknown[]): unknown {
    const { base, ours, theirs } = versions
    if (Object.is(base, theirs)) return ours
    if (sharesParts && ours === base) return theirs
    const known = merged.get(ours)
    if (known && known.base === base && known.theirs === theirs) return known.result
    if (isEqual(base, theirs)) return ours
    const ask = (): unknown => settle({ ...versions, path })
    const containers = path.length < MAX_DEPTH && asContainers(versions)
    if (!containers) return isEqual(base, ours) ? theirs : ask()
    const entry = { ...versions, result: ours === base ? theirs : ours }
    merged.set(ours, entry)
    const sides = sharesParts ? containers : withSharedKeys(containers)
    const mergeChild: MergeChild = (child, step) => merge(child, [...path, step])
    return (entry.result = mergeContainers(sides, mergeChild, () => ask() === theirs, label))
  }

  return merge({ base, ours, theirs }, [])
}
