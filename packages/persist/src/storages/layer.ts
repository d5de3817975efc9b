import { loadedCollectionKind } from '@stapel/core/internal'
import { encodeEntry } from '../codec.js'
import type { Fields } from '../objects.js'
import type { PersistStorage } from '../types.js'
import type { Layer } from './types.js'

/** For each large top-level key, the value last written and its text. */
export type Cache = Map<string, [value: unknown, text: unknown]>

type Layered = { layer?: Layer }

/** The layer hangs on the methods, so that a storage with one of them replaced is not bypassed. */
export const layerOf = (storage: PersistStorage<unknown>): Layer =>
  ((storage.setItem as Layered)?.layer && (storage.getItem as Layered).layer) || {
    identity: storage,
    raw: storage,
    isCustom: true,
    parse: (record) => loadedCollectionKind()?.fromCloned(record) ?? record,
    open: (key) => ({ write: ({ record }) => storage.setItem(key, record) as void }),
  }

/** `encodeEntry`, skipped for a large value that has not changed. */
export function encodeField(state: Fields, key: string, cache: Cache): string {
  const value = state[key]
  const cached = cache.get(key)
  if (cached && cached[0] === value) return cached[1] as string
  cache.delete(key)
  const text = encodeEntry(key, value)
  if (text.length > LONG_TEXT) cache.set(key, [value, text])
  return text
}

/** A shorter text is encoded whenever in doubt: it costs little, and finds any change made in place. */
export const LONG_TEXT = 1e4
