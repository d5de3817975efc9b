// Cuts a collection into chunks of rows. Between two versions of one collection, only the chunks
// that the difference falls in are read and encoded.
import { COLLECTION, isCollection, type AnyCollection, type Row } from '@stapel/core/internal'
import { pack, samePart, type Part } from '../values/part.js'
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
  for (const change of old[COLLECTION].changedRows(old, collection)) {
    if (change.before && change.after && !Object.is(change.before.key, change.after.key)) {
      return { chunks: realign(before, collection) }
    }
    changed.add(chunkAt(chunks, change.position))
  }
  return { chunks, changed }
}

function cutRows(rows: Row[], { key, span }: Cutting, stored?: Chunk): Chunk[] {
  const size = rows.length > 2 * span ? span : rows.length
  const chunks: Chunk[] = []
  for (let first = 0; first < rows.length; first += size) {
    const entries = rows.slice(first, first + size).map((row) => [row.key, row.value])
    const part = pack(key, entries, { flat: true })!
    const place = !first && samePart(part, stored?.part) ? stored!.place : undefined
    chunks.push({ place, start: rows[first]!.position, count: entries.length, part })
  }
  return chunks
}

/** The chunks of `collection`. Those with a place are stored already. */
export function cutCollection(
  collection: AnyCollection,
  before: CutCollection | undefined,
  cutting: Cutting,
): Chunk[] {
  const { chunks = [], changed } = before ? findChanges(before, collection, cutting.recheck) : {}
  if (!chunks.length) return cutRows(rowsOf(collection), cutting)
  const result: Chunk[] = []
  chunks.forEach((chunk, index) => {
    // A chunk also becomes too large a share when the rest of the collection shrinks.
    if (changed?.has(index) === false && chunk.count <= 2.5 * cutting.span) result.push(chunk)
    else {
      const rows = rowsOf(collection, index ? chunk.start : undefined, chunks[index + 1]?.start)
      for (const cut of cutRows(rows, cutting, chunk)) result.push(cut)
    }
  })
  return result
}
