import { isObject } from '@stapel/core/internal'
import { hasFields } from '../objects.js'
import type { PersistStorage, StorageValue } from '../types.js'
import { connect } from './database.js'
import { packField, unpackField, type Field } from './field.js'
import { layerOf, type Cache } from './layer.js'
import type { Layer } from './types.js'

/** The options of `indexedDBStorage`. */
export interface IndexedDBOptions<S> {
  /** The name of the database, which Stapel has to itself. The default is `stapel`. */
  database?: string
  /** A storage to move in from. Its record is read while there is none here, and removed after the first write. */
  from?: PersistStorage<S> | undefined
}

/** Stored under `[name]`. Each top-level key of the state is under `[name, key]`. */
interface Head {
  version?: number
  savedAt?: number
  /** A state that has no keys. */
  state?: Field
  /** A record of the `from` storage, as that held it. Stored only in a backup. */
  from?: unknown
}

interface Rows {
  head?: Head
  fields: Map<string, Field>
}

// Arrays sort after strings, so this is the head and every key.
const rangeOf = (name: string): IDBKeyRange => IDBKeyRange.bound([name], [name, []])

const sameRows = (a: Rows, b: Rows): boolean =>
  a.head?.state === b.head?.state &&
  a.fields.size === b.fields.size &&
  [...a.fields].every(([key, field]) => b.fields.get(key) === field)

// By draft, so that a write with nothing new yields the very same rows, which persist then skips.
const lastRows = /* @__PURE__ */ new WeakMap<Cache, Rows>()

function stringify({ state, ...head }: StorageValue<unknown>, cache: Cache): Rows {
  const rows: Rows = { head, fields: new Map() }
  if (!hasFields(state)) rows.head = { ...head, state: packField({ state }, 'state', cache) }
  else {
    for (const key of Object.keys(state)) {
      const field = packField(state, key, cache)
      if (field) rows.fields.set(key, field)
    }
  }
  if (head.savedAt) return rows
  const last = lastRows.get(cache)
  if (last && sameRows(last, rows)) return last
  lastRows.set(cache, rows)
  return rows
}

/**
 * Saves in IndexedDB, a record per top-level key. A write is one transaction with only the keys
 * that changed. Blobs and typed arrays are kept too. Returns undefined where there is no IndexedDB.
 *
 * @example
 * persist(config, { name: 'notes', storage: indexedDBStorage() })
 */
export function indexedDBStorage<S>({ database = 'stapel', from }: IndexedDBOptions<S> = {}):
  PersistStorage<S> | undefined {
  try {
    if (!indexedDB) return undefined
  } catch {
    // A server, or a browser that blocks storage.
    return undefined
  }
  const transact = connect(database)
  // By name, what the database held when this tab last looked.
  const known = new Map<string, Rows>()
  const moving = new Set<string>()
  const remember = (name: string, { head, fields }: Rows): unknown =>
    known.set(name, { head, fields: new Map(fields) })

  async function read(name: string): Promise<Rows | null> {
    known.delete(name)
    const [keys, values] = (await transact('readonly', (records) => [
      records.getAllKeys(rangeOf(name)),
      records.getAll(rangeOf(name)),
    ])) as [[string, string?][], unknown[]]
    const rows: Rows = { fields: new Map() }
    keys.forEach(([, key], index) => {
      if (key === undefined) rows.head = values[index] as Head
      else rows.fields.set(key, values[index] as Field)
    })
    if (keys.length) {
      remember(name, rows)
      return rows
    }
    const old = from && (await layerOf(from as PersistStorage<unknown>).raw.getItem(name))
    if (!old) return null
    moving.add(name)
    return { ...rows, head: { from: old } }
  }

  async function write(name: string, rows: Rows): Promise<void> {
    const { head, fields } = rows
    const before = known.get(name)
    remember(name, rows)
    try {
      const [found] = await transact('readwrite', (records) => {
        const current = records.get([name])
        if (!before) records.delete(rangeOf(name))
        for (const key of before?.fields.keys() ?? []) {
          if (!fields.has(key)) records.delete([name, key])
        }
        for (const [key, field] of fields) {
          if (before?.fields.get(key) !== field) records.put(field, [name, key])
        }
        records.put(head, [name])
        return [current]
      })
      // Someone else has removed or replaced the record, so the unchanged keys are not there.
      if (before && (!found || (found as Head).version !== before.head?.version)) {
        known.delete(name)
        return await write(name, rows)
      }
    } catch (error) {
      known.delete(name)
      throw error
    }
    if (moving.has(name)) await from!.removeItem(name)
    moving.delete(name)
  }

  function parse(rows: Rows | null): unknown {
    if (!rows) return null
    if (!isObject(rows.head)) throw Error('wrong shape')
    const { state, from: old, ...rest } = rows.head as Head
    if (old) return layerOf(from as PersistStorage<unknown>).parse(old)
    const entries = [...rows.fields].map(([key, field]) => [key, unpackField(field, key)])
    return { state: state ? unpackField(state, 'state') : Object.fromEntries(entries), ...rest }
  }

  const getItem = async (name: string): Promise<StorageValue<S> | null> =>
    parse(await read(name)) as StorageValue<S> | null
  const setItem = async (name: string, record: StorageValue<S>): Promise<void> =>
    write(name, stringify(record, new Map()))
  const layer: Layer<Rows> = {
    raw: { getItem: read, setItem: write },
    parse,
    identity: known,
    sharedAs: `indexedDB:${database}`,
    open(name) {
      const cache: Cache = new Map()
      let last: Rows | undefined
      return {
        write({ record, recheck, insist }) {
          if (recheck) cache.clear()
          const rows = stringify(record, cache)
          return (rows !== last || insist) && write(name, (last = rows))
        },
      }
    },
  }
  getItem.layer = setItem.layer = layer
  return {
    getItem,
    setItem,
    async removeItem(name) {
      known.delete(name)
      // First, or a failure in between would bring the older record back.
      await from?.removeItem(name)
      await transact('readwrite', (records) => [records.delete(rangeOf(name))])
    },
  }
}
