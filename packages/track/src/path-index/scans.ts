// The scans of a table, each of which names the paths that are worth a look.
import { isObject } from '@stapel/core/internal'
import { findChild, type Path } from './paths.js'
import { hasProperties } from './step.js'
import type { Columns, Holder, Table } from './table.js'

/** An array is compared whole if at least one in this many of its items is read. */
const DENSE = 8

/** The objects of a longer array do not stay in the processor's cache. */
const MAX_CACHED = 16_000

// The next two loops are most of what an update of a long array costs. Each gives the first index
// from `start` on at which the arrays differ, or `end`, and is unrolled as far as that pays in V8.

/** `Object.is` is a call for each item, but one that reads only the two references. */
function nextOtherValue(a: unknown[], b: unknown[], start: number, end: number): number {
  let at = start
  while (
    at < end - 3 &&
    Object.is(a[at], b[at]) &&
    Object.is(a[at + 1], b[at + 1]) &&
    Object.is(a[at + 2], b[at + 2]) &&
    Object.is(a[at + 3], b[at + 3])
  ) {
    at += 4
  }
  while (at < end && Object.is(a[at], b[at])) at++
  return at
}

/**
 * For an `a` that holds only objects. `===` then needs no call, but loads each of them from memory.
 * `| 0` spares each sum a check for overflow.
 */
function nextOtherObject(a: unknown[], b: unknown[], start: number, end: number): number {
  let at = start
  const lastBlock = end - 12
  while (
    at <= lastBlock &&
    a[at] === b[at] &&
    a[(at + 1) | 0] === b[(at + 1) | 0] &&
    a[(at + 2) | 0] === b[(at + 2) | 0] &&
    a[(at + 3) | 0] === b[(at + 3) | 0] &&
    a[(at + 4) | 0] === b[(at + 4) | 0] &&
    a[(at + 5) | 0] === b[(at + 5) | 0] &&
    a[(at + 6) | 0] === b[(at + 6) | 0] &&
    a[(at + 7) | 0] === b[(at + 7) | 0] &&
    a[(at + 8) | 0] === b[(at + 8) | 0] &&
    a[(at + 9) | 0] === b[(at + 9) | 0] &&
    a[(at + 10) | 0] === b[(at + 10) | 0] &&
    a[(at + 11) | 0] === b[(at + 11) | 0]
  ) {
    at += 12
  }
  return nextOtherValue(a, b, at, end)
}

/** Also brings `copy` up to date. */
function scanByCopy<W>(list: Path<W>, table: Table<W>, copy: unknown[]): Path<W>[] {
  const { irregular } = table
  const value = list.value as unknown[]
  // V8 copies a frozen array several times faster than it reads the items one by one.
  const array = list.settled ? [...value] : value
  const found = irregular.size ? [...irregular] : []
  const differs = (index: number): void => {
    const item = findChild(list, index)
    if (item && !irregular.has(item)) found.push(item)
  }
  const take = (index: number): void => {
    copy[index] = array[index]
    table.onlyObjects &&= isObject(copy[index])
  }
  const shared = Math.min(array.length, copy.length)
  const next = table.onlyObjects && shared <= MAX_CACHED ? nextOtherObject : nextOtherValue
  for (let at = 0; (at = next(copy, array, at, shared)) < shared; at++) {
    take(at)
    differs(at)
  }
  for (let at = shared; at < copy.length; at++) differs(at)
  if (copy.length > shared) copy.length = shared
  // What is read beyond the old end was absent, and so is irregular.
  for (let at = shared; at < array.length; at++) take(at)
  return found
}

function scanByKey<W>({ paths, keys, values }: Columns<W>, holder: Holder): Path<W>[] {
  const found: Path<W>[] = []
  try {
    for (let slot = 0, { length } = paths; slot < length; slot++) {
      if (!Object.is(holder[keys[slot]!], values[slot])) found.push(paths[slot]!)
    }
  } catch {
    // A getter threw.
    return paths
  }
  return found
}

/** The children of `list` that may differ from what its value now holds. */
export function scanItems<W>(list: Path<W>, table: Table<W>): Path<W>[] {
  const { kind, value, childCount } = list
  const isDense = kind === 'Array' && (value as unknown[]).length <= childCount * DENSE
  if (isDense && table.copy) return scanByCopy(list, table, table.copy)
  table.copy = isDense ? [...(value as unknown[])] : undefined
  table.onlyObjects = !!table.copy?.every(isObject)
  return hasProperties(kind) ? scanByKey(table.items, value as Holder) : table.items.paths
}

/** The paths below the items of a list that may have been changed in place. */
export function scanInner<W>({ paths, holders, keys, values }: Columns<W>): Path<W>[] {
  const found: Path<W>[] = []
  try {
    for (let slot = 0; slot < paths.length; slot++) {
      // Misses only a 0 that was turned into -0 in place.
      if (holders[slot]![keys[slot]!] !== values[slot]) found.push(paths[slot]!)
    }
  } catch {
    // A getter threw.
    return paths
  }
  return found
}
