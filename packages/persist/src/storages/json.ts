import { DEV, kindOf } from '@stapel/core/internal'
import { checkGetStorage } from '../dev/checks.js'
import { checkLength, decode, encode, TAG } from '../codec.js'
import { attempt, hasFields } from '../objects.js'
import { isThenable } from '../steps.js'
import type { PersistStorage, StateStorage, StorageValue } from '../types.js'
import { openText } from './json-outlet.js'
import { encodeField, type Cache } from './layer.js'
import type { Layer } from './types.js'

interface JSONStorageOptions {
  /** As in `JSON.parse`. It sees a Map, Set or Date already restored. */
  reviver?: (key: string, value: unknown) => unknown
  /** As in `JSON.stringify`. What it returns is saved, so a Date is its string unless it says more. */
  replacer?: (key: string, value: unknown) => unknown
}

/**
 * Saves records as JSON in a storage of strings. Map, Set, Date, BigInt, NaN and Infinity come
 * back as they were. Returns undefined where `getStorage` throws, as it does on a server.
 *
 * @example
 * persist(config, { name: 'filter', storage: createJSONStorage(() => sessionStorage) })
 */
export function createJSONStorage<S, R = unknown>(
  getStorage: () => StateStorage<R>,
  options?: JSONStorageOptions,
): PersistStorage<S, unknown> | undefined {
  if (DEV) checkGetStorage(getStorage)
  // It throws on a server, and in a browser that blocks storage.
  const raw = attempt(getStorage)
  if (!raw) return

  const parse = (stored: string | null): StorageValue<S> | null =>
    // `trim` also takes off a byte-order mark.
    decode(`${stored ?? ''}`.trim() || 'null', options?.reviver) as StorageValue<S> | null

  const stringify = (record: StorageValue<unknown>, cache: Cache = new Map()): string => {
    const { state, ...rest } = record
    if (options?.replacer || !hasFields(state) || TAG in state || state.toJSON) {
      return checkLength(encode(record, options?.replacer))
    }
    // Added up and not joined, which would copy every large field.
    let fields = ''
    for (const key of Object.keys(state)) {
      const field = encodeField(state, key, cache)
      fields += fields && field ? `,${field}` : field
    }
    // What follows the ten characters of `{"state":0`.
    return checkLength(`{"state":{${fields}}${encode({ state: 0, ...rest }).slice(10)}`)
  }

  const getItem = (name: string): ReturnType<PersistStorage<S>['getItem']> => {
    const stored = raw.getItem(name)
    return isThenable(stored) ? stored.then(parse) : parse(stored)
  }
  const setItem = (name: string, record: StorageValue<S>): R => raw.setItem(name, stringify(record))
  const isLocal = attempt(() => (raw as unknown) === window.localStorage)
  const text = { raw, stringify, isWeb: isLocal || kindOf(raw) === 'Storage' }
  const layer: Layer<string> = {
    identity: raw,
    sharedAs: isLocal ? 'localStorage' : undefined,
    isCustom: !!(options?.replacer || options?.reviver),
    raw,
    parse,
    stringify,
    open: (key, start) => openText(text, key, start),
  }
  getItem.layer = setItem.layer = layer
  return { getItem, setItem, removeItem: (name) => raw.removeItem(name) }
}
