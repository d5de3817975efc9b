// Cuts a collection into chunks of rows. Between two versions of one collection, only the chunks
// that the difference falls in are read and encoded.
import { COLLECTION, isCollection, type AnyCollection, type Row } from '@stapel/core/internal'
import { pack, samePart, type Part } from '../values/part.js'
import { sizeOfPart } from './file-groups.js'
import { groupBySize } from './group-by-size.js'
import type { Placed } from './run.js'

/** The rows from the position `start` up to that of the next chunk. Positions are not stored. */
export interface Chunk extends Placed {
  start: number
  count: number
  /** The list of their keys and values. */
  part: Part
}

export interface CutCollection {
  collection: ReadonlyMap<unknown, unknown>
  chunks: Chunk[]
}

/** How to cut the collections of one top-level key. */
export interface Cutting {
  key: string
  /** The number of rows in a new chunk. It may grow to twice that. */
  span: number
  /** Rows may have been changed in place. */
  recheck: boolean
}

/** A chunk is cut again once it has this many times the rows or the bytes of an average new one. */
const MAX_SHARES = 2.5

/** The span for a key whose collections hold `rows` rows in all. */
export const spanFor = (rows: number): number => Math.min(200, Math.max(4, Math.floor(rows / 100)))

export const rowsOf = (collection: AnyCollection, start?: number, end?: number): Row[] =>
  collection[COLLECTION].rows(collection, start, end)

function chunkAt(chunks: Chunk[], position: number): number {
  let [low, high] = [0, chunks.length - 1]
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (chunks[middle]!.start <= position) low = middle
    else high = middle - 1
  }
  return low
}

/**
 * The chunks of `before`, moved to where their keys are in `collection`, which was built anew and
 * so has other positions.
 */
function realign(before: CutCollection, collection: AnyCollection): Chunk[] {
  const keys = before.collection.keys()
  const indexes = new Map<unknown, number>()
  before.chunks.forEach(({ count }, index) => {
    while (count--) indexes.set(keys.next().value, index)
  })
  const chunks: Chunk[] = []
  let last = -1
  for (const { key, position } of rowsOf(collection)) {
    const index = indexes.get(key) ?? -1
    if (index > last) chunks.push({ ...before.chunks[(last = index)]!, start: position })
  }
  return chunks
}

/** The stored chunks, and the indexes of those to encode again: all of them, if that is absent. */
function findChanges(
  before: CutCollection,
  collection: AnyCollection,
  recheck: boolean,
): { chunks: Chunk[]; changed?: Set<number> } {
  const { chunks, collection: old } = before
  if (old === collection) return { chunks, changed: recheck ? undefined : new Set() }
  if (!isCollection(old)) return { chunks: realign(before, collection) }
  const changed = new Set<number>()
  const shifted = new Set<number>()
  for (const change of old[COLLECTION].changedRows(old, collection)) {
    const index = chunkAt(chunks, change.position)
    changed.add(index)
    if (change.before && change.after && !Object.is(change.before.key, change.after.key)) {
      shifted.add(index)
    }
  }
  // Two tabs that add a row at once give it the same position, which is no sign of a rebuild.
  return shifted.size > 2 ? { chunks: realign(before, collection) } : { chunks, changed }
}

function chunkOf(rows: Row[], key: string): Chunk {
  const entries = rows.map((row) => [row.key, row.value])
  return { start: rows[0]!.position, count: rows.length, part: pack(key, entries, { flat: true })! }
}

function cutRows(rows: Row[], { key, span }: Cutting, stored?: Chunk): Chunk[] {
  const size = rows.length > 2 * span ? span : rows.length
  const chunks: Chunk[] = []
  for (let first = 0; first < rows.length; first += size) {
    const chunk = chunkOf(rows.slice(first, first + size), key)
    chunks.push({
      ...chunk,
      place: !first && samePart(chunk.part, stored?.part) ? stored!.place : undefined,
    })
  }
  return chunks
}

/** Chunks of at most `limit` bytes, or of one row that has more. */
function cutBySize(rows: Row[], key: string, limit: number): Chunk[] {
  const sizeOf = (row: Row): number => sizeOfPart(chunkOf([row], key).part)
  return groupBySize(rows, sizeOf, limit).map((group) => chunkOf(group, key))
}

/** Cuts up the new chunks that hold far more than their share, or a large row would be written with each of its neighbours. */
function withoutHeavy(chunks: Chunk[], collection: AnyCollection, { key, span }: Cutting): Chunk[] {
  const total = chunks.reduce((sum, { part }) => sum + sizeOfPart(part), 0)
  const share = (total * span) / collection.size
  const isHeavy = ({ place, count, part }: Chunk): boolean =>
    !place && count > 1 && sizeOfPart(part) > MAX_SHARES * share
  if (!chunks.some(isHeavy)) return chunks
  return chunks.flatMap((chunk, index) =>
    isHeavy(chunk)
      ? cutBySize(rowsOf(collection, chunk.start, chunks[index + 1]?.start), key, share)
      : chunk,
  )
}

/** The chunks of `collection`. Those with a place are stored already. */
export function cutCollection(
  collection: AnyCollection,
  before: CutCollection | undefined,
  cutting: Cutting,
): Chunk[] {
  const { chunks = [], changed } = before ? findChanges(before, collection, cutting.recheck) : {}
  if (!chunks.length) {
    return withoutHeavy(cutRows(rowsOf(collection), cutting), collection, cutting)
  }
  const result: Chunk[] = []
  chunks.forEach((chunk, index) => {
    // A chunk also becomes too large a share when the rest of the collection shrinks.
    if (changed?.has(index) === false && chunk.count <= MAX_SHARES * cutting.span)
      result.push(chunk)
    else {
      const rows = rowsOf(collection, index ? chunk.start : undefined, chunks[index + 1]?.start)
      for (const cut of cutRows(rows, cutting, chunk)) result.push(cut)
    }
  })
  return withoutHeavy(result, collection, cutting)
}
