// The part of the three-way merge that knows how a collection is laid out. Core merges the values.
import { ABSENT, mergeOrder, type KeyMerger, type Row, type Versions } from '@stapel/core/internal'
import { neighbourOf, rowAt } from './row-tree.js'
import {
  arrivals,
  buildTable,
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

/** As many of `rows` as can be picked with rising positions: a longest increasing subsequence. */
function rowsInOrder(rows: Row[]): Set<Row> {
  // `ends[n]` is the row with the lowest position that ends a run of `n + 1` rows.
  const ends: Row[] = []
  const preceding = new Map<Row, Row | undefined>()
  for (const row of rows) {
    let [low, high] = [0, ends.length]
    while (low < high) {
      const middle = (low + high) >>> 1
      if (ends[middle]!.position < row.position) low = middle + 1
      else high = middle
    }
    preceding.set(row, ends[low - 1])
    ends[low] = row
  }
  const run = new Set<Row>()
  for (let row = ends.pop(); row; row = preceding.get(row)) run.add(row)
  return run
}

// If more than this share of the rows move, a new table is quicker, and little could be shared anyway.
const MAX_MOVED_SHARE = 1 / 8

/** Puts the rows in the order that Maps would be merged in. It moves no row that can stay. */
function placeByKey(
  versions: Versions<Table>,
  merged: Table,
  theirOrderWins: () => boolean,
): Table {
  const keyed = (table: Table): Map<unknown, Row> =>
    new Map(rowsOf(table).map((row) => [row.key, row]))
  const [base, ours, theirs] = [keyed(versions.base), keyed(versions.ours), keyed(versions.theirs)]
  const rows = mergeOrder(base, ours, theirs, theirOrderWins).flatMap(
    (key) => rowOf(merged, key) ?? [],
  )
  const inOrder = rowsInOrder(rows.filter(({ key }) => ours.has(key)))
  let last = -1
  const placed = rows.map((row) => {
    last = row.position > last && inOrder.has(row) ? row.position : last + 1
    return last === row.position ? row : { ...row, position: last }
  })
  const moving = placed.filter((row, index) => row !== rows[index])
  if (moving.length > rows.length * MAX_MOVED_SHARE)
    return { ...buildTable(placed), end: Math.max(merged.end, last + 1), family: merged.family }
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
