// The rows of one top-level key. A short one is its text. Any other is a count of the rows in each
// of its runs: the pieces of its text, the groups of its files, and the chunks of each collection.
import { equal, isCollection } from '@stapel/core/internal'
import type { LongList } from '../values/long-lists.js'
import { storedPart, textPart, unpack, type Part } from '../values/part.js'
import { bundleUp, isBundle, readText, type TextRow } from './bundles.js'
import { cutCollection, spanFor, type CutCollection } from './collection-chunks.js'
import { groupFiles, sizeOfPart, type FileGroup } from './file-groups.js'
import { joinChunks } from './join-chunks.js'
import { comparePlaces, under, writeRun, type Place, type RowWriter } from './run.js'
import { cutText, SHORT_TEXT, type CutText, type Piece } from './text-pieces.js'

export const TEXT_RUN = 0
const FILES_RUN = 1

type StoredCollection = CutCollection & { run: number }

/** A part, and how it lies in the database. */
export interface Entry {
  part: Part
  pieces: Piece[]
  groups: FileGroup[]
  collections: StoredCollection[]
  /** The result of `sizeOf`, once asked for. */
  size?: number
}

/** A row of a run. `path` is the end of its key: the run's number, then its place. */
export interface RunRow {
  path: number[]
  value: unknown
}

/** The first is that of the text, and may tell where its long lists lie. */
type Counts = [run: number, rows: number, lists?: LongList[]][]

const shortEntry = (part: Part): Entry => ({ part, pieces: [], groups: [], collections: [] })

const mainRow = ({ part, pieces, groups, collections }: Entry): string | Counts =>
  pieces.length
    ? [
        part.lists?.length ? [TEXT_RUN, pieces.length, part.lists] : [TEXT_RUN, pieces.length],
        [FILES_RUN, groups.length],
        ...collections.map(({ run, chunks }): Counts[0] => [run, chunks.length]),
      ]
    : part.text

/** For each collection of `part`, the stored one that it is most likely a version of. */
function pairCollections(part: Part, stored: StoredCollection[]): (StoredCollection | undefined)[] {
  const byIdentity = new Map(stored.map((old) => [old.collection, old]))
  const unpaired = new Set(stored)
  const same = part.collections.map((collection) => {
    const old = byIdentity.get(collection)
    return old && unpaired.delete(old) ? old : undefined
  })
  const others = unpaired.values()
  return same.map((old) => old ?? others.next().value)
}

function writeCollections(
  { key, part, recheck }: Change,
  stored: StoredCollection[],
  writer: RowWriter,
): StoredCollection[] {
  const span = spanFor(part.collections.reduce((rows, { size }) => rows + size, 0))
  const paired = pairCollections(part, stored)
  const kept = new Set(paired)
  for (const old of stored) if (!kept.has(old)) writer.removeAll([old.run])
  let lastRun = stored.reduce((last, { run }) => Math.max(last, run), FILES_RUN)

  return part.collections.map((collection, index) => {
    const old = paired[index]
    // Another tab's collection is a Map in an app that has none, and is here only if unchanged.
    if (!isCollection(collection)) return old!
    const run = old?.run ?? ++lastRun
    const chunks = cutCollection(collection, old, { key, span, recheck })
    writeRun(old?.chunks ?? [], chunks, under(writer, run), ({ part: { text, files } }) =>
      files.length ? [text, ...files] : text,
    )
    return { run, collection, chunks }
  })
}

/** A text that is mostly new is bundled anew, which leaves nothing of the old one. */
function writeText({ text, pieces }: CutText, before: Piece[], writer: RowWriter): Piece[] {
  const kept = pieces.reduce((sum, { place, start, end }) => (place ? sum + end - start : sum), 0)
  if (kept > text.length / 2) {
    const loose: RowWriter = { ...writer, remove: (path) => writer.put(path, '') }
    writeRun(before, pieces, loose, ({ start, end }) => text.slice(start, end))
    return pieces
  }
  if (before.length) writer.removeAll([])
  const placed = pieces.map((piece, index) => ({ ...piece, place: [index + 1] }))
  for (const [path, bundle] of bundleUp({ text, pieces: placed })) writer.put(path, bundle)
  return placed
}

export interface Change {
  key: string
  part: Part
  /** The rows of a collection may have been changed in place. */
  recheck: boolean
}

/** Writes the rows in which `change` differs from `stored`. `writer` is under the key. */
export function writeEntry(change: Change, stored: Entry | undefined, writer: RowWriter): Entry {
  const { part, recheck } = change
  if (stored?.part === part && !recheck) return stored
  const before = stored ?? shortEntry(textPart(''))
  const entry = shortEntry(part)
  if (part.text.length > SHORT_TEXT || part.files.length || part.collections.length) {
    const text = before.pieces.length ? before.part.text : ''
    entry.pieces = cutText(part.text, { text, pieces: before.pieces })
    entry.groups = groupFiles(part.files, before.groups)
  }
  const cut = { text: part.text, pieces: entry.pieces }
  entry.pieces = writeText(cut, before.pieces, under(writer, TEXT_RUN))
  writeRun(before.groups, entry.groups, under(writer, FILES_RUN), ({ files }) => files)
  entry.collections = writeCollections(change, before.collections, writer)
  if (!equal(mainRow(entry), mainRow(before))) writer.put([], mainRow(entry))
  return entry
}

/** The value of a chunk's row may also be its part, if that is known already. */
function chunkPart(value: unknown): Part {
  if (typeof value === 'string') return storedPart(value)
  if (!Array.isArray(value)) return value as Part
  const [text, ...files] = value as [string, ...object[]]
  return storedPart(text, { files })
}

/** Throws if a row is missing. */
export function readEntry(key: string, main: unknown, rows: RunRow[], before?: Entry): Entry {
  if (typeof main === 'string') return shortEntry(textPart(main))
  if (!Array.isArray(main)) throw Error(`wrong shape at ${key}`)
  const byRun = new Map((main as Counts).map(([run]) => [run, [] as [Place, unknown][]]))
  for (const { path, value } of rows) byRun.get(path[0]!)?.push([path.slice(1), value])
  const { text, texts, pieces } = readText(byRun.get(TEXT_RUN) as TextRow[])
  const [, files = [], ...chunked] = (main as Counts).map(([run, count]) => {
    const found = byRun.get(run)!
    const { length } = run === TEXT_RUN ? pieces : found
    if (length !== count) throw Error(`${length} of ${count} rows at ${key}`)
    return found.map(([place, value]) => ({ run, place, value }))
  })

  const groups = files.map(({ place, value }) => ({ place, files: value as object[] }))
  const collections = chunked.map((rows) => {
    const { run } = rows[0]!
    const chunks = rows.map(({ place, value }) => ({ place, part: chunkPart(value) }))
    const old = before?.collections.find((stored) => stored.run === run)
    return { run, ...joinChunks(key, chunks, old) }
  })
  const part = storedPart(text, {
    texts,
    lists: (main as Counts)[0]![2],
    files: groups.flatMap((group) => group.files),
    collections: collections.map(({ collection }) => collection),
  })
  return { part, pieces, groups, collections }
}

function knownRows(entry: Entry): RunRow[] {
  const { part, pieces, groups, collections } = entry
  const row = (run: number, place: Place | undefined, value: unknown): RunRow => ({
    path: [run, ...place!],
    value,
  })
  return [
    { path: [], value: mainRow(entry) },
    ...pieces.map(({ place, start, end }) => row(TEXT_RUN, place, part.text.slice(start, end))),
    ...groups.map(({ place, files }) => row(FILES_RUN, place, files)),
    ...collections.flatMap(({ run, chunks }) =>
      chunks.map(({ place, part }) => row(run, place, part)),
    ),
  ]
}

/**
 * `before` with other values in some rows, of which the main one has the empty path. A row with no
 * value has been removed. Undefined if the key has. Throws if the result is damaged, or lacks a
 * piece because that has moved into a bundle since.
 */
export function patchEntry(
  key: string,
  before: Entry | undefined,
  changed: RunRow[],
): Entry | undefined {
  // A write puts bundles only when it replaces the whole text.
  const isReplaced = changed.some(({ path }) => isBundle(path))
  const stays = ({ path }: RunRow): boolean => !isReplaced || path[0] !== TEXT_RUN
  const all = [...(before ? knownRows(before).filter(stays) : []), ...changed]
  const [main, ...rows] = [...new Map(all.map((row) => [`${row.path}`, row])).values()]
    .filter(({ value }) => value !== undefined)
    .sort((a, b) => comparePlaces(a.path, b.path))
  if (!main || main.path.length) return undefined
  const entry = readEntry(key, main.value, rows, before)
  if (!entry.pieces.length) unpack(key, entry.part)
  return entry
}

/** About how many bytes its rows take. */
export const sizeOf = (entry: Entry): number =>
  (entry.size ??= entry.collections.reduce(
    (total, { chunks }) => chunks.reduce((sum, { part }) => sum + sizeOfPart(part), total),
    sizeOfPart(entry.part),
  ))
