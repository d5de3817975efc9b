// The scans of a table, each of which names the paths that are worth a look.
import { findChild, type Path } from './paths.js'
import { hasProperties } from './step.js'
import type { Columns, Holder, Table } from './table.js'

/** An array is compared whole if at least one in this many of its items is read. */
const DENSE = 8

/**
 * The first index from `start` on at which the arrays differ, or `end`. This loop is most of what an
 * update of a long array costs. `Object.is` compares two references, where `===` would also load each
 * object from memory, and four comparisons to a turn save a quarter of the time.
 */
function nextDifference(a: unknown[], b: unknown[], start: number, end: number): number {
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

/** Also brings `copy` up to date. */
function scanByCopy<W>(list: Path<W>, { irregular }: Table<W>, copy: unknown[]): Path<W>[] {
  const value = list.value as unknown[]
  // V8 copies a frozen array several times faster than it reads the items one by one.
  const array = Object.isExtensible(value) ? value : [...value]
  const found = irregular.size ? [...irregular] : []
  const differs = (index: number): void => {
    const item = findChild(list, index)
    if (item && !irregular.has(item)) found.push(item)
  }
  const shared = Math.min(array.length, copy.length)
  for (let at = 0; (at = nextDifference(array, copy, at, shared)) < shared; at++) {
    copy[at] = array[at]
    differs(at)
  }
  for (let at = shared; at < copy.length; at++) differs(at)
  copy.length = shared
  // What is read beyond the old end was absent, and so is irregular.
  for (let at = shared; at < array.length; at++) copy.push(array[at])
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
