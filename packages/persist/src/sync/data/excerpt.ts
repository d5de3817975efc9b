// An excerpt is a change that needs no particular snapshot: the two sides of it, less what they have
// in common. As base and one side of a three-way merge, it brings the change to any snapshot.
import {
  ABSENT,
  childAt,
  childrenOf,
  containerLike,
  idOf,
  isCollection,
  shapeOf,
  type Entries,
} from '@stapel/core/internal'
import type { KeyedPatch, Patch, Run } from './patch.js'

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

function cutKeyed(sides: [object, object], { removed, changed }: KeyedPatch): Sides {
  const patches = new Map<unknown, Patch | undefined>(changed)
  // Objects with different ids are never blended, so the merge has to see it.
  const named = idOf(sides[0]) === undefined ? [] : ['id']
  const children = [...new Set([...named, ...removed, ...patches.keys()])].map((key) => {
    const [before, after] = sides.map((side) => childAt(side, key))
    return { key, cut: excerptOf(before, after, patches.get(key)) }
  })
  return sides.map((side, index) => {
    const entries: Entries = children.map(({ key, cut }) => [key, cut[index]])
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
  for (const [key, change] of patch.changed) weight += weightOf(childAt(container, key), change)
  return weight
}
