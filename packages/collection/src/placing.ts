// Rows that come back in the middle, as after an undo: how one tab tells of them, and another follows.
import type { Placement, Row } from '@stapel/core/internal'
import { neighbourOf } from './row-tree.js'
import { buildTable, insert, remove, rowOf, rowsOf, type Table } from './table.js'

/** The rows of those of `keys` that are there, and with `withNeighbours` those beside each, in order. */
export function rowsAt(table: Table, keys: unknown[], withNeighbours?: boolean): Row[] {
  const rows = keys.flatMap((key) => rowOf(table, key) ?? [])
  const beside = (direction: 1 | -1): Row[] =>
    rows.flatMap(({ position }) => neighbourOf(table.tree, position, direction) ?? [])
  const all = withNeighbours ? [...beside(-1), ...rows, ...beside(1)] : rows
  return [...new Set(all)].sort((a, b) => a.position - b.position)
}

/** `place` for a table that has no room. All rows get new positions. */
function renumber(table: Table, placements: Placement[]): Table {
  const preceding = new Map(placements.map(({ key, next }) => [next, rowOf(table, key)!]))
  const placed = new Set(preceding.values())
  const backwards: Row[] = []
  for (const staying of rowsOf(table).reverse()) {
    if (placed.has(staying)) continue
    for (let row: Row | undefined = staying; row; row = preceding.get(row.key)) backwards.push(row)
  }
  return buildTable(backwards.reverse().map((row, position) => ({ ...row, position })))
}

/** Moves each key to just before its `next`. The placements are in the order that results. */
export function place(table: Table, placements: Placement[]): Table {
  let result = placements.map(({ key }) => key).reduce(remove, table)
  for (const { key, next, position: wanted } of [...placements].reverse()) {
    const high = rowOf(result, next)!.position
    const low = neighbourOf(result.tree, high, -1)?.position ?? -1
    const position = low < wanted && wanted < high ? wanted : high - 1
    if (position === low) return renumber(table, placements)
    result = insert(result, { ...rowOf(table, key)!, position })
  }
  return result
}
