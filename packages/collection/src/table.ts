// What a collection holds, and the changes to it. Every function leaves its argument as it was.
import type { Row } from '@stapel/core/internal'
import { buildIndex, positionIn, withPosition, type KeyIndex } from './key-index.js'
import {
  buildTree,
  changesBetween,
  leavesOf,
  neighbourOf,
  rowAt,
  withRow,
  type RowTree,
} from './row-tree.js'

export interface Table {
  tree: RowTree
  index: KeyIndex
  size: number
  /** The position of the next row to be appended. It does not go back when the last is removed. */
  end: number
  /** The same for all versions that descend from one table. Only their positions are comparable. */
  family: object
}

/** `rows` are in order of position, and no two have the same key. */
export const buildTable = (rows: Row[]): Table => ({
  tree: buildTree(rows),
  index: buildIndex(rows),
  size: rows.length,
  end: (rows[rows.length - 1]?.position ?? -1) + 1,
  family: {},
})

export function rowOf({ tree, index }: Table, key: unknown): Row | undefined {
  const position = positionIn(index, key)
  return position === undefined ? undefined : rowAt(tree, position)
}

export function rowsOf({ tree }: Table, start = 0, end: number = Infinity): Row[] {
  const rows: Row[] = []
  for (const leaf of leavesOf(tree, start)) {
    for (const row of leaf) {
      if (!row || row.position < start) continue
      if (row.position >= end) return rows
      rows.push(row)
    }
  }
  return rows
}

/** Adds a row whose key and position are both free. */
export const insert = (table: Table, row: Row): Table => ({
  tree: withRow(table.tree, row.position, row),
  index: withPosition(table.index, row.key, row.position),
  size: table.size + 1,
  end: Math.max(table.end, row.position + 1),
  family: table.family,
})

/** Sets the value of a key where it stands, or appends it. */
export function put(table: Table, key: unknown, value: unknown): Table {
  const row = rowOf(table, key)
  // As in a Map, -0 is kept as 0.
  if (!row) return insert(table, { key: key === 0 ? 0 : key, value, position: table.end })
  if (Object.is(row.value, value)) return table
  const { position } = row
  return { ...table, tree: withRow(table.tree, position, { key: row.key, value, position }) }
}

export function remove(table: Table, key: unknown): Table {
  const position = positionIn(table.index, key)
  if (position === undefined) return table
  const tree = withRow(table.tree, position)
  return { ...table, tree, index: withPosition(table.index, key), size: table.size - 1 }
}

/** The keys that only one table has, or whose values are not identical. */
export function keysThatDiffer(before: Table, after: Table): unknown[] {
  const keys: unknown[] = []
  const removed: unknown[] = []
  for (const change of changesBetween(before.tree, after.tree)) {
    const inPlace = change.before && change.after && Object.is(change.before.key, change.after.key)
    if (change.after) {
      const old = inPlace ? change.before : rowOf(before, change.after.key)
      if (!old || !Object.is(old.value, change.after.value)) keys.push(change.after.key)
    }
    if (change.before && !inPlace && !rowOf(after, change.before.key))
      removed.push(change.before.key)
  }
  return removed.length ? keys.concat(removed) : keys
}

/** The rows of `after` that stand where `before` has another key or none, in order. */
export const arrivals = (before: Table, after: Table): Row[] =>
  changesBetween(before.tree, after.tree).flatMap((change) =>
    change.after && !(change.before && Object.is(change.before.key, change.after.key))
      ? [change.after]
      : [],
  )

/**
 * Whether both have the same keys in the same order. Keys that kept their positions kept their order
 * too, so it is enough that each of the others is followed by the same key in both.
 */
export function haveSameKeys(a: Table, b: Table): boolean {
  const isFollowedAlike = ({ key, position }: Row): boolean => {
    const own = rowOf(a, key)
    if (!own) return false
    const [next, other] = [neighbourOf(a.tree, own.position, 1), neighbourOf(b.tree, position, 1)]
    return next && other ? Object.is(next.key, other.key) : next === other
  }
  return a.size === b.size && arrivals(a, b).every(isFollowedAlike)
}
