import { encodeEntry } from '../codec.js'
import type { Fields } from '../objects.js'
import type { PersistStorage, StorageValue } from '../types.js'

/** For each large top-level key, the value last written and its text. */
export type Cache = Map<string, [value: unknown, text: unknown]>

/**
 * A storage split into its encoding and what lies beneath. That lets persist tell a failed read
 * from a damaged record, copy the damaged one as it is, and skip a write that would change nothing.
 */
export interface Layer<Raw = unknown> {
  raw: {
    getItem(name: string): Raw | null | PromiseLike<Raw | null>
    setItem(name: string, value: Raw): unknown
  }
  parse(raw: Raw): unknown
  stringify(record: StorageValue<unknown>, cache: Cache): Raw
  /** For a storage that writes only changed keys: what another tab has stored under one of them. */
  assume?(name: string, key: string, field: unknown): void
}

type Layered = { layer?: Layer }

const identity = (value: unknown): unknown => value

/** The layer hangs on the methods, so that a storage with one of them replaced is not bypassed. */
export const layerOf = (storage: PersistStorage<unknown>): Layer =>
  ((storage.setItem as Layered)?.layer && (storage.getItem as Layered).layer) || {
    raw: storage,
    parse: identity,
    stringify: identity,
  }

/** `encodeEntry`, skipped for a large value that has not changed. */
export function encodeField(state: Fields, key: string, cache: Cache): string {
  // Smaller values are encoded on every write: it costs little, and finds any change made in place.
  const MIN_CACHED_LENGTH = 1e4
  const value = state[key]
  const cached = cache.get(key)
  if (cached && cached[0] === value) return cached[1] as string
  cache.delete(key)
  const text = encodeEntry(key, value)
  if (text.length > MIN_CACHED_LENGTH) cache.set(key, [value, text])
  return text
}
