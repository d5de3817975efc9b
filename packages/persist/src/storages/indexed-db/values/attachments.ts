// What is kept out of a value's JSON text: binary data, which JSON cannot hold, and long
// collections, which must not be walked. The text has a placeholder for each, and the nth
// placeholder of a kind stands for the nth attachment of that kind.
import {
  isCollection,
  isObject,
  kindOf,
  loadedCollectionKind,
  type AnyCollection,
} from '@stapel/core/internal'
import { TAG } from '../../../codec.js'
import type { Fields } from '../../../objects.js'

export interface Attachments {
  /** Values for the browser to clone. */
  files: object[]
  collections: ReadonlyMap<unknown, unknown>[]
}

const PLACEHOLDER = '$stapel.attached'
// A shorter collection is cheap to encode, and many of them would each take rows of their own.
const LONG_COLLECTION = 200
// The codec's limit. Past it lies a cycle, which the codec reports with its path.
const MAX_DEPTH = 1000

// What a search finds, as bits.
const NOT_JSON = 1
const BINARY = 2
const COLLECTION = 4
const TOO_DEEP = 8

export const isBlob = (value: unknown): value is Blob => /^(Blob|File)$/.test(kindOf(value))

/** The bytes of a buffer or a view of one. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
  }
  return kindOf(value) === 'ArrayBuffer' ? new Uint8Array(value as ArrayBuffer) : undefined
}

const isBinary = (value: object): boolean =>
  ArrayBuffer.isView(value) || /^(ArrayBuffer|Blob|File)$/.test(kindOf(value))

function searchList(items: unknown[], depth: number): number {
  let found = 0
  for (let index = 0; index < items.length && found < TOO_DEEP; index++) {
    found |= search(items[index], depth + 1)
  }
  return found
}

function searchInstance(value: object, depth: number): number {
  if (isBinary(value)) return BINARY
  if (isCollection(value) && value.size >= LONG_COLLECTION) return COLLECTION
  if (/^(Map|Set|Collection)$/.test(kindOf(value))) return searchList([...(value as [])], depth)
  return 'toJSON' in value ? 0 : searchList(Object.values(value), depth)
}

function searchObject(value: Fields, depth: number): number {
  if (depth > MAX_DEPTH) return TOO_DEEP
  if (Array.isArray(value)) return searchList(value, depth)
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

/** A container with `change` applied to its children. Any other value is returned as it is. */
function mapChildren(value: object, change: (child: unknown) => unknown): unknown {
  const kind = kindOf(value)
  if (Array.isArray(value)) return value.map(change)
  if (kind === 'Map') return new Map([...(value as [])].map(change) as [])
  if (kind === 'Set') return new Set([...(value as [])].map(change))
  if (isCollection(value)) return collectionOf([...value].map(change) as [])
  if (kind !== 'Object' || typeof (value as Fields).toJSON === 'function') return value
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, change(child)]))
}

/** A Map where the app does not use collections, as with the codec's tag. */
export const collectionOf = (
  entries: [unknown, unknown][],
): AnyCollection | Map<unknown, unknown> =>
  loadedCollectionKind()?.from(entries) ?? new Map(entries)

/** Beside binary data, whatever else only a clone can keep is kept too, such as a RegExp. */
const needsClone = (value: object): boolean =>
  !/^(Object|Array|Map|Set|Date|Collection)$/.test(kindOf(value)) &&
  (isBinary(value) || !('toJSON' in value))

/**
 * `root` with placeholders for what it adds to `into`. Without `into.collections`, those stay.
 * `found` is the result of `search(root)`.
 */
export function detach(
  root: unknown,
  found: number,
  into: Pick<Attachments, 'files'> & Partial<Attachments>,
): unknown {
  if (found <= NOT_JSON || found >= TOO_DEEP) return root

  function visit(value: unknown): unknown {
    if (!isObject(value)) return value
    if (into.collections && isCollection(value) && value.size >= LONG_COLLECTION) {
      into.collections.push(value)
      return { [PLACEHOLDER]: 'collections' }
    }
    // Data that looks like a placeholder is itself attached, so that it is not taken for one.
    if (PLACEHOLDER in value || (found & BINARY && needsClone(value))) {
      into.files.push(value)
      return { [PLACEHOLDER]: 'files' }
    }
    return mapChildren(value, visit)
  }
  return visit(root)
}

/** The reverse of `detach`. */
export function attach(root: unknown, attachments: Attachments): unknown {
  if (!attachments.files.length && !attachments.collections.length) return root
  const used = { files: 0, collections: 0 }

  function visit(value: unknown): unknown {
    if (!isObject(value)) return value
    const kind = value[PLACEHOLDER] as keyof Attachments | undefined
    if (!kind) return mapChildren(value, visit)
    const attached = attachments[kind][used[kind]++]
    if (!attached) throw Error('an attachment is missing')
    return attached
  }
  return visit(root)
}
