// Makes a collection of its stored chunks. Given an earlier version, it decodes only the chunks that
// are new, and the two share the rest, which lets them be compared in the time of their difference.
import { equal, isCollection, type AnyCollection, type Row } from '@stapel/core/internal'
import { collectionOf } from '../values/attachments.js'
import { unpack, type Part } from '../values/part.js'
import { rowsOf, type Chunk, type CutCollection } from './collection-chunks.js'
import type { Place } from './run.js'

export interface StoredChunk {
  place: Place
  part: Part
}

type Entries = [key: unknown, value: unknown][]

/** What lies between two chunks that have stayed. */
interface Gap {
  low?: Chunk
  high?: Chunk
  fresh: StoredChunk[]
}

/** The entries of `stored`, and its chunks as they would be if positions began at 0. */
function decodeChunks(key: string, stored: StoredChunk[]): { entries: Entries; chunks: Chunk[] } {
  const entries: Entries = []
  const chunks = stored.map(({ place, part }): Chunk => {
    const start = entries.length
    for (const entry of unpack(key, part) as Entries) entries.push(entry)
    return { place, part, start, count: entries.length - start }
  })
  return { entries, chunks }
}

const rowsIn = (collection: AnyCollection, { low, high }: Gap): Row[] =>
  rowsOf(collection, low?.start, high?.start).slice(low?.count)

/** `collection` with `entries` in the gap. Undefined if that takes an insertion before its end. */
function fill(collection: AnyCollection, gap: Gap, entries: Entries): AnyCollection | undefined {
  let result = collection
  let matched = 0
  for (const { key, value } of rowsIn(collection, gap)) {
    const entry = entries[matched]
    if (entry && Object.is(entry[0], key)) {
      matched++
      if (!equal(value, entry[1])) result = result.with(key, entry[1])
    } else result = result.without(key)
  }
  if (gap.high && matched < entries.length) return undefined
  return entries.slice(matched).reduce((all, [key, value]) => all.with(key, value), result)
}

function patch(key: string, stored: StoredChunk[], before: CutCollection): CutCollection | void {
  if (!isCollection(before.collection)) return
  let collection: AnyCollection | undefined = before.collection
  const indexes = new Map(before.chunks.map(({ part }, index) => [part, index]))
  const chunks: Chunk[] = []
  let gap: Gap = { fresh: [] }
  let expected = 0
  for (const chunk of [...stored, undefined]) {
    const index = chunk ? indexes.get(chunk.part) : before.chunks.length
    if (index === undefined) {
      gap.fresh.push(chunk!)
      continue
    }
    gap.high = before.chunks[index]
    if (gap.fresh.length || index !== expected) {
      const decoded = decodeChunks(key, gap.fresh)
      collection = fill(collection, gap, decoded.entries)
      if (!collection) return
      const rows = rowsIn(collection, gap)
      for (const fresh of decoded.chunks)
        chunks.push({ ...fresh, start: rows[fresh.start]!.position })
    }
    if (gap.high) chunks.push(gap.high)
    gap = { low: gap.high, fresh: [] }
    expected = index + 1
  }
  return { collection, chunks }
}

function build(key: string, stored: StoredChunk[]): CutCollection {
  const { entries, chunks } = decodeChunks(key, stored)
  return { collection: collectionOf(entries), chunks }
}

/** The collection that the stored chunks of `key` make up. Those of `before` have the same parts. */
export function joinChunks(
  key: string,
  stored: StoredChunk[],
  before?: CutCollection,
): CutCollection {
  const joined = (before && patch(key, stored, before)) || build(key, stored)
  // A new collection numbers its rows from 0, unless a key comes twice. Objects as keys never do.
  const count = joined.chunks.reduce((total, { count }) => total + count, 0)
  if (joined.collection.size !== count) throw Error(`a key comes twice in ${key}`)
  return joined
}
