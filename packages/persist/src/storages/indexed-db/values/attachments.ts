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
import type { Fields } from '../../../objects.js'
import { BINARY, isBinary, isLongCollection, TOO_DEEP } from './search.js'

export interface Attachments {
  /** Values for the browser to clone. */
  files: object[]
  collections: ReadonlyMap<unknown, unknown>[]
}

const PLACEHOLDER = '$stapel.attached'

export const isBlob = (value: unknown): value is Blob => /^(Blob|File)$/.test(kindOf(value))

/** The bytes of a buffer or a view of one. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
  }
  return kindOf(value) === 'ArrayBuffer' ? new Uint8Array(value as ArrayBuffer) : undefined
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
  if (found < BINARY || found >= TOO_DEEP) return root

  function visit(value: unknown): unknown {
    if (!isObject(value)) return value
    if (into.collections && isLongCollection(value)) {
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
