// The part of the three-way merge that knows how a collection is laid out. Core merges the values.
import { ABSENT, mergeOrder, type KeyMerger, type Row, type Versions } from '@stapel/core/internal'
import { neighbourOf, rowAt } from './row-tree.js'
import {
  arrivals,
  haveSameKeys,
  insert,
  keysThatDiffer,
  put,
  remove,
  rowOf,
  rowsOf,
  type Table,
} from './table.js'

/** Whether `row` can have in `table` the position it has in `theirs`, between the same neighbours. */
function fits(table: Table, theirs: Table, { position }: Row): boolean {
  const isOnItsSide = (direction: 1 | -1): boolean => {
    const neighbour = neighbourOf(theirs.tree, position, direction)
    const own = neighbour && rowOf(table, neighbour.key)
    return !own || (own.position - position) * direction > 0
  }
  return !rowAt(table.tree, position) && isOnItsSide(-1) && isOnItsSide(1)
}

/**
 * Gives the rows that they added or moved the positions they have there, in time proportional to
 * their number. Undefined if positions cannot tell the order.
 */
function placeByPosition(
  { base, ours, theirs }: Versions<Table>,
  merged: Table,
): Table | undefined {
  if (base.family !== theirs.family) return undefined
  const placing: Row[] = []
  let table = merged
  let wePlaced: boolean | undefined
  for (const { key, position } of arrivals(base, theirs)) {
    const [old, own, row] = [rowOf(base, key), rowOf(ours, key), rowOf(merged, key)]
    if (!row || (own && !old)) continue
    if (ours.family !== base.family) return undefined
    // A new position may be a move or only room for another row, so it says nothing about ours.
    if (own && (wePlaced ??= arrivals(base, ours).length > 0)) return undefined
    placing.push({ ...row, position })
    table = remove(table, key)
  }
  for (const row of placing) {
    if (fits(table, theirs, row)) table = insert(table, row)
    else if (row.position >= base.end) table = put(table, row.key, row.value)
    else return undefined
  }
  return table
}

/** Puts the rows in the order that Maps would be merged in. It moves no row that can stay. */
function placeByKey(
  versions: Versions<Table>,
  merged: Table,
  theirOrderWins: () => boolean,
): Table {
  const keyed = (table: Table): Map<unknown, Row> =>
    new Map(rowsOf(table).map((row) => [row.key, row]))
  const [base, ours, theirs] = [keyed(versions.base), keyed(versions.ours), keyed(versions.theirs)]
  const moving: Row[] = []
  let last = -1
  for (const key of mergeOrder(base, ours, theirs, theirOrderWins)) {
    const row = rowOf(merged, key)
    if (!row) continue
    const stays = row.position > last && ours.has(key)
    last = stays ? row.position : last + 1
    if (last !== row.position) moving.push({ ...row, position: last })
  }
  return moving.reduce(insert, moving.map((row) => row.key).reduce(remove, merged))
}

export function mergeTables(
  versions: Versions<Table>,
  { mergeAt, theirOrderWins }: KeyMerger,
): Table {
  const { base, ours, theirs } = versions
  let merged = ours
  for (const key of keysThatDiffer(base, theirs)) {
    const value = mergeAt(key)
    merged = value === ABSENT ? remove(merged, key) : put(merged, key, value)
  }
  const isTheirs =
    ours === base && ours.family === theirs.family && !keysThatDiffer(merged, theirs).length
  if (isTheirs) return theirs
  if (merged.size === ours.size && haveSameKeys(base, theirs) && haveSameKeys(ours, merged))
    return merged
  return placeByPosition(versions, merged) ?? placeByKey(versions, merged, theirOrderWins)
}
