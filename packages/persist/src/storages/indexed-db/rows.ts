// Where a record lies in the database, and its rows as they are, whatever their condition.
//
// Layout 1 has the keys from `[name]` to `[name, []]`, and a release that knows no other reads and
// rewrites all of them. So layout 2 lies past that range, and leaves only a notice inside it.
import type { Database } from './database.js'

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

// An array of arrays sorts after every other key that is used here.
export const startingWith = (key: Key): IDBKeyRange => IDBKeyRange.bound(key, [...key, [[]]])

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

export interface Raw {
  head?: Head
  /** The rows `[name, key]` of layout 1. */
  fields: Map<string, unknown>
  /** The rows of layout 2, each by its section and the rest of its key. */
  rows?: [path: [section: number, ...rest: Key], value: unknown][]
}

export const requestRange = (records: IDBObjectStore, range: IDBKeyRange): IDBRequest[] => [
  records.getAllKeys(range),
  records.getAll(range),
]

/** The rows that `requestRange` has found, or null if there are none. */
export function toRaw(results: unknown[]): Raw | null {
  const [keys, values] = results as [[string, (string | [number])?, ...Key][], unknown[]]
  const raw: Raw = { fields: new Map() }
  keys.forEach(([, second, ...rest], index) => {
    if (second === undefined) raw.head = values[index] as Head
    else if (Array.isArray(second)) (raw.rows ??= []).push([[second[0], ...rest], values[index]])
    else raw.fields.set(second, values[index])
  })
  return keys.length ? raw : null
}

export async function readRaw(database: Database, name: string): Promise<Raw | null> {
  const read = async (range: IDBKeyRange): Promise<Raw | null> =>
    toRaw(await database.transact('readonly', (records) => requestRange(records, range)))
  const raw = await read(upTo(name, PRINTS))
  // The prints are needed only once an earlier release has written over the notice.
  const needsPrints = raw?.rows && raw.head && !raw.head.layout2
  return needsPrints ? read(startingWith([name])) : raw
}

/** Replaces everything under `name`. */
export async function writeRaw(database: Database, name: string, raw: Raw | null): Promise<void> {
  await database.transact('readwrite', (records) => {
    records.delete(startingWith([name]))
    if (!raw) return records.transaction.commit?.()
    if ('head' in raw) records.put(raw.head, [name])
    for (const [key, field] of raw.fields) records.put(field, [name, key])
    for (const [path, value] of raw.rows ?? []) records.put(value, sectionKey(name, ...path))
  })
}
