// An excerpt is a change that needs no particular snapshot: the two sides of it, less what they have
// in common. As base and one side of a three-way merge, it brings the change to any snapshot.
import {
  ABSENT,
  childAt,
  childrenOf,
  COLLECTION,
  containerLike,
  idOf,
  isCollection,
  shapeOf,
  type Entries,
} from '@stapel/core/internal'
import { dataAt, type KeyedPatch, type Patch, type Run } from './patch.js'

export type Sides = [before: unknown, after: unknown]

// The unchanged items that are named on each side of a change, to tell where it belongs.
const NEIGHBOURS = 2
const SLOT_BYTES = 8

/** Whether each item can be told from the others wherever it stands. */
export const hasIds = (list: unknown): list is unknown[] =>
  Array.isArray(list) && new Set(list.map(idOf)).add(undefined).size > list.length

function cutList(before: unknown[], after: unknown[], runs: Run[]): Sides {
  // By index in `before`, what is left of each item that stays.
  const stayers = new Map<number, unknown[]>()
  const kept: unknown[] = []
  let index = 0
  for (const { from, count, patch } of runs) {
    for (let offset = 0; offset < count; offset++) {
      const item = after[index++]
      const isNamed = offset < NEIGHBOURS || offset >= count - NEIGHBOURS
      const stub = isNamed && { id: idOf(item) }
      const sides = patch ? excerptOf(before[from], item, patch) : stub ? [stub, stub] : []
      stayers.set(from + offset, sides.slice(0, 1))
      kept.push(...sides.slice(1))
    }
  }
  return [before.flatMap((item, place) => stayers.get(place) ?? [item]), kept]
}

/** The keys of a collection that a patch moves, or adds elsewhere than at the end. */
function arrangedKeys({ removed, changed, placed = [] }: KeyedPatch): unknown[] {
  const gone = new Set(removed)
  const moved = changed.map(([key]) => key).filter((key) => gone.has(key))
  return [...moved, ...placed.map(({ key }) => key)]
}

/** The keys that a patch touches, and those that a merge needs besides. */
function namedKeys(sides: [object, object], patch: KeyedPatch, arranged: unknown[]): unknown[] {
  const { removed, changed } = patch
  // Objects with different ids are never blended, so the merge has to see it.
  const id = idOf(sides[0]) === undefined ? [] : ['id']
  // A merge keeps each row that is not named behind the last one that is, so that one must not move.
  const edges = arranged.length ? [...arranged, ...removed] : []
  const neighbours = sides.flatMap((side) => keysInOrder(side, edges, true))
  return [...new Set([...id, ...removed, ...changed.map(([key]) => key), ...neighbours])]
}

const keysInOrder = (rows: object, keys: unknown[], withNeighbours?: boolean): unknown[] =>
  isCollection(rows)
    ? rows[COLLECTION].rowsAt(rows, keys, withNeighbours).map(({ key }) => key)
    : []

function cutKeyed(sides: [object, object], patch: KeyedPatch): Sides {
  const patches = new Map<unknown, Patch>(patch.changed)
  const arranged = arrangedKeys(patch)
  const keys = namedKeys(sides, patch, arranged)
  const cuts = new Map(
    keys.map((key) => [
      key,
      excerptOf(dataAt(sides[0], key), dataAt(sides[1], key), patches.get(key)),
    ]),
  )
  return sides.map((side, index) => {
    const order = arranged.length ? keysInOrder(side, keys) : keys
    const entries: Entries = order.map((key) => [key, cuts.get(key)![index]])
    return containerLike(
      side,
      entries.filter(([, value]) => value !== ABSENT),
    )
  }) as Sides
}

/** The excerpt of the change that `patch` makes. A list whose items have no ids is kept whole. */
export function excerptOf(before: unknown, after: unknown, patch: Patch | undefined): Sides {
  if (patch && 'changed' in patch) return cutKeyed([before as object, after as object], patch)
  const isCut = patch && 'runs' in patch && hasIds(before) && hasIds(after)
  return isCut ? cutList(before, after, patch.runs) : [before, after]
}

function sizeOf(value: unknown): number {
  if (typeof value === 'string') return value.length
  if (!shapeOf(value)) return (value as ArrayBuffer | undefined)?.byteLength ?? SLOT_BYTES
  return childrenOf(value as object).reduce((sum, [, child]) => sum + sizeOf(child), SLOT_BYTES)
}

/** About how many bytes a snapshot stops sharing with the next one through `patch`. */
export function weightOf(before: unknown, patch: Patch | undefined): number {
  if (!patch) return 0
  if ('runs' in patch) return [...(before as unknown[])].length * SLOT_BYTES
  if (!('changed' in patch)) return sizeOf(before)
  const container = before as object
  let weight = isCollection(container) ? 0 : childrenOf(container).length * SLOT_BYTES
  for (const key of patch.removed) weight += sizeOf(childAt(container, key))
  for (const [key, change] of patch.changed)
    weight += weightOf(dataAt(container, key, change), change)
  return weight
}
