// Where a record lies in the database, and its rows as they are, whatever their condition.
//
// Layout 1 has the keys from `[name]` to `[name, []]`, and a release that knows no other reads and
// rewrites all of them. So layout 2 lies past that range, and leaves only a notice inside it.
import type { Database } from './database.js'
import { checkTripwire, removeTripwire } from './earlier/tripwire.js'
import { TEXT_RUN } from './layout/entry.js'
import type { Pocket } from './pocket.js'

/** One record's place. */
export interface Target {
  database: Database
  name: string
  pocket: Pocket
}

export type Key = IDBValidKey[]

/** The sections of layout 2, each under `[name, [section]]`. */
export const NOTES = 0
export const POINTER = 1
export const DATA = 2
export const PRINTS = 3

export const sectionKey = (name: string, section: number, ...rest: Key): Key => [
  name,
  [section],
  ...rest,
]

export const tripwireFlag = (name: string): Key => sectionKey(name, PRINTS, 0)

// An array of arrays sorts after every other key that is used here.
export const startingWith = (key: Key): IDBKeyRange => IDBKeyRange.bound(key, [...key, [[]]])

/** Every section from `section` on. */
export const onFrom = (name: string, section: number): IDBKeyRange =>
  IDBKeyRange.bound(sectionKey(name, section), [name, [[]]])

/** Layout 1, and the sections before `section`. */
export const upTo = (name: string, section: number): IDBKeyRange =>
  IDBKeyRange.bound([name], sectionKey(name, section), false, true)

/** The row `[name]` of layout 1, or the notice in its place. */
export interface Head {
  version?: number
  savedAt?: number
  /** A state that has no keys. */
  state?: unknown
  /** A record of the `from` storage, as that held it. Stored only in a backup. */
  from?: unknown
  /** In a notice, the id of the data. */
  layout2?: string
}

/** The time of a note, its number in its tab, and the id of its write. Notes sort by these. */
export type NoteId = [time: number, turn: number, write: string]

export interface Note {
  id: NoteId
  /** The first row is `[stamp, ...files]`, and the others are the pieces of a text. */
  rows: unknown[]
}

export interface Raw {
  head?: Head
  /** The rows `[name, key]` of layout 1. */
  fields: Map<string, unknown>
  /** The rows of layout 2, each by its section and the rest of its key. */
  rows?: [path: [section: number, ...rest: Key], value: unknown][]
  /** The notes in localStorage, which may be among the rows too. */
  pocketed?: Note[]
}

/** Asks for the rows that show whether anyone has left something beside the record. */
export const watch = (records: IDBObjectStore, name: string): IDBRequest =>
  records.getAll(upTo(name, POINTER), 3)

/** Whether `watch` found just the notice of the record `id`, and its witness. */
export const isUndisturbed = (found: unknown, id: string): boolean =>
  (found as Head[] | undefined)?.length === 2 && (found as Head[])[0]!.layout2 === id

// Each request has its price, but Chromium slows down on replies of over 64 kB, and takes several
// times longer on those of over 250 kB. So a reply aims for this many characters.
const REPLY = 50_000
// How many rows are asked for at once where their size is not known.
const BATCH = 8

/** Where the place begins in the key of a run's row: `[name, [DATA], id, key, run, ...place]`. */
export const PLACE = 5

/** The same for the rows of one run, which are of like size. Empty for a row that is in none. */
const runOf = (key: Key): string =>
  `${key[1]}` === `${DATA}` && key.length > PLACE ? `${key.slice(3, PLACE)}` : ''

export const isText = (key: Key): boolean => key[PLACE - 1] === TEXT_RUN && !!runOf(key)

/**
 * Asks for the keys in `range`, and then for the values. The list grows as it learns how many: a
 * request for values is at the index after that of its first key, with holes in between.
 */
function requestRange(records: IDBObjectStore, range: IDBKeyRange): IDBRequest[] {
  const listing = records.getAllKeys(range)
  const requests: IDBRequest[] = [listing, records.getAll(range, BATCH)]
  let keys: Key[]

  function request(from: number, to: number, count: number): void {
    for (let first = from; first < to; first += count) {
      const last = Math.min(first + count, to) - 1
      const values = records.getAll(IDBKeyRange.bound(keys[first], keys[last]))
      // A reply is unpacked when it is first looked at, which is best done while waiting for the next.
      values.onsuccess = () => values.result
      requests[first + 1] = values
    }
  }
  function requestRun(from: number, to: number): void {
    // Each bundle of a text is a reply by itself.
    if (isText(keys[from]!)) return request(from, to, 1)
    request(from, from + 1, 1)
    const sample = requests[from + 1]!
    sample.onsuccess = () => {
      const [row] = sample.result as unknown[]
      request(from + 1, to, typeof row === 'string' ? Math.ceil(REPLY / (row.length + 1)) : BATCH)
    }
  }
  listing.onsuccess = () => {
    keys = listing.result as Key[]
    const runs = keys.map(runOf)
    let asked = BATCH
    for (let from = BATCH, to = from; from < keys.length; from = to) {
      while (runs[to] === runs[from]) to++
      if (!runs[from] || to - from <= (isText(keys[from]!) ? 1 : BATCH)) continue
      request(asked, from, BATCH)
      requestRun(from, (asked = to))
    }
    request(asked, keys.length, BATCH)
  }
  return requests
}

/** The rows in a list of keys and the lists of their values, or null if there are none. */
export function toRaw(results: unknown[]): Raw | null {
  const keys = results[0] as [string, (string | [number])?, ...Key][]
  const values = results.slice(1).flat()
  const raw: Raw = { fields: new Map() }
  keys.forEach(([, second, ...rest], index) => {
    if (second === undefined) raw.head = values[index] as Head
    else if (!Array.isArray(second)) raw.fields.set(second, values[index])
    // With no section, it is the tripwire of another record.
    else if (second.length) (raw.rows ??= []).push([[second[0], ...rest], values[index]])
  })
  return keys.length ? raw : null
}

export async function readRaw({ database, name, pocket }: Target): Promise<Raw | null> {
  const read = async (range: IDBKeyRange): Promise<Raw | null> =>
    toRaw(await database.transact('readonly', (records) => requestRange(records, range)))
  const reading = read(upTo(name, PRINTS))
  const pocketed = pocket.read()
  let raw = await reading
  // The prints are needed only once an earlier release has written over the notice.
  if (raw?.rows && raw.head && !raw.head.layout2) {
    await database.transact('readwrite', (records) =>
      checkTripwire(records, name, tripwireFlag(name), () => {
        records.delete(onFrom(name, NOTES))
        pocket.remove()
        pocketed.length = 0
      }),
    )
    raw = await read(startingWith([name]))
  }
  return pocketed.length ? { fields: new Map(), ...raw, pocketed } : raw
}

/** Replaces everything under the name. */
export async function writeRaw({ database, name, pocket }: Target, raw: Raw | null): Promise<void> {
  pocket.remove()
  await database.transact('readwrite', (records) => {
    // Between these two, in the place of a backup, may lie the tripwire of its record.
    records.delete(IDBKeyRange.bound([name], [name, []], false, true))
    records.delete(onFrom(name, NOTES))
    if (!raw) {
      removeTripwire(records, name)
      return records.transaction.commit?.()
    }
    if ('head' in raw) records.put(raw.head, [name])
    for (const [key, field] of raw.fields) records.put(field, [name, key])
    for (const [path, value] of raw.rows ?? []) records.put(value, sectionKey(name, ...path))
  })
}
