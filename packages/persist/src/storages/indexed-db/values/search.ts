// One walk over a value, which tells how it has to be encoded.
import { isCollection, kindOf, type AnyCollection } from '@stapel/core/internal'
import { TAG } from '../../../codec.js'
import type { Fields } from '../../../objects.js'

// What a search finds, as bits. A higher one takes more work to encode.
export const LONG_LIST = 1
export const NOT_JSON = 2
export const BINARY = 4
const COLLECTION = 8
export const TOO_DEEP = 16

// The codec's limit. Past it lies a cycle, which the codec reports with its path.
const MAX_DEPTH = 1000
const MIN_LIST = 100
// A shorter collection is cheap to encode, and many of them would each take rows of their own.
const MIN_COLLECTION = 200

export const isLongList = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.length >= MIN_LIST

export const isLongCollection = (value: unknown): value is AnyCollection =>
  isCollection(value) && value.size >= MIN_COLLECTION

export const isBinary = (value: object): boolean =>
  ArrayBuffer.isView(value) || /^(ArrayBuffer|Blob|File)$/.test(kindOf(value))

function searchList(items: unknown[], depth: number): number {
  let found = items.length < MIN_LIST ? 0 : LONG_LIST
  for (let index = 0; index < items.length && found < TOO_DEEP; index++) {
    found |= search(items[index], depth + 1)
  }
  return found
}

function searchInstance(value: object, depth: number): number {
  if (isBinary(value)) return BINARY
  if (isLongCollection(value)) return COLLECTION
  if (/^(Map|Set|Collection)$/.test(kindOf(value))) return searchList([...(value as [])], depth)
  return 'toJSON' in value ? 0 : searchList(Object.values(value), depth)
}

function searchObject(value: Fields, depth: number): number {
  if (depth > MAX_DEPTH) return TOO_DEEP
  if (Array.isArray(value)) return searchList(value, depth) | (value.toJSON ? NOT_JSON : 0)
  if (value.constructor !== Object) return NOT_JSON | searchInstance(value, depth)
  let found = value[TAG] !== undefined || value.toJSON ? NOT_JSON : 0
  for (const key in value) {
    found |= search(value[key], depth + 1)
    if (found >= TOO_DEEP) break
  }
  return found
}

/** What `value` holds that needs more than `JSON.stringify`, or 0. Small, so that it is inlined. */
export function search(value: unknown, depth = 1): number {
  if (typeof value === 'object') return value ? searchObject(value as Fields, depth) : 0
  const isOdd = typeof value === 'number' ? !Number.isFinite(value) : typeof value === 'bigint'
  return isOdd ? NOT_JSON : 0
}
