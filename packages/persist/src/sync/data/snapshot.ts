// Tabs agree on snapshots: private copies of the saved part, which hold what a storage would give
// back. Nothing changes one in place, so versions share all that is equal, and identity shows it.
import {
  equal,
  hasOwn,
  idOf,
  isCollection,
  isObject,
  kindOf,
  loadedCollectionKind,
  TAG,
} from '@stapel/core/internal'
import { hasFields, type Fields } from '../../objects.js'

// Deeper than this is a cycle, which persist reports when it writes.
const MAX_DEPTH = 1000

const isBytes = (value: object): boolean =>
  ArrayBuffer.isView(value) || kindOf(value) === 'ArrayBuffer'

const bytesOf = (value: object): object =>
  ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value as ArrayBuffer)

export const isLeftOut = (value: unknown): boolean =>
  value === undefined || typeof value === 'function' || typeof value === 'symbol'

function snapshotList(list: unknown[], last: unknown[], depth: number): unknown[] {
  const shift = last.length - list.length
  let byId: Map<unknown, unknown> | undefined
  const copyItem = (item: unknown, index: number): unknown => {
    const id = idOf(item)
    if (id !== undefined && idOf(last[index]) !== id) {
      byId ??= new Map(last.map((old) => [idOf(old), old]))
      return snapshot(item, byId.get(id), depth)
    }
    const copy = snapshot(item, last[index], depth)
    // An item with no `id` is also looked for at the same distance from the end.
    const hasMoved = shift && isObject(copy) && id === undefined && copy !== last[index]
    return hasMoved ? snapshot(item, last[index + shift], depth) : (copy ?? null)
  }
  const items = Array.from(list, copyItem)
  return !shift && items.every((item, index) => Object.is(item, last[index])) ? last : items
}

/** An object of the entries that have a value. It is `last` if that holds the very same. */
export function fieldsFrom(entries: [string, unknown][], last: unknown): Fields {
  const kept = entries.filter(([, value]) => value !== undefined)
  const isSame =
    hasFields(last) &&
    Object.keys(last).length === kept.length &&
    kept.every(([key, value]) => Object.is(value, last[key]))
  // Unlike assignment, `fromEntries` treats a `__proto__` key as data.
  return isSame ? last : Object.fromEntries(kept)
}

export const fieldOf = (data: unknown, key: string): unknown =>
  hasFields(data) && hasOwn(data, key) ? data[key] : undefined

function snapshotKeyed(value: object, last: object | undefined, depth: number): object {
  const isMap = kindOf(value) === 'Map'
  const old = last ? [...(last as Set<unknown>)] : []
  const items = isMap
    ? [...(value as Map<unknown, unknown>)].map(([key, item]) => [
        snapshot(key, undefined, depth),
        snapshot(item, (last as Map<unknown, unknown> | undefined)?.get(key), depth) ?? null,
      ])
    : snapshotList([...(value as Set<unknown>)], old, depth)
  if (last && equal(items, old)) return last
  return isMap ? new Map(items as []) : new Set(items)
}

/** A Date, bytes, a Blob or a collection, in which there is nothing to leave out. */
function snapshotWhole(value: object, last: object | undefined): object | undefined {
  if (isBytes(value)) {
    return last && equal(bytesOf(value), bytesOf(last)) ? last : structuredClone(value)
  }
  if (kindOf(value) === 'Date') return equal(value, last) ? last : new Date(+value)
  // These cannot be changed in place.
  return isCollection(value) || /^(Blob|File)$/.test(kindOf(value)) ? value : undefined
}

function snapshotObject(value: Fields, last: unknown, depth: number): unknown {
  if (Array.isArray(value)) {
    return Array.isArray(last) ? snapshotList(value, last, depth) : snapshotList(value, [], depth)
  }
  if (value.constructor !== Object) {
    const kind = kindOf(value)
    const like = kindOf(last) === kind ? (last as object) : undefined
    if (kind === 'Map' || kind === 'Set') return snapshotKeyed(value, like, depth)
    const whole = snapshotWhole(value, like)
    if (whole) return whole
  }
  // What a `partialize` that clones has made of a collection.
  const rows = TAG in value && loadedCollectionKind()?.fromCloned(value)
  if (isCollection(rows)) return equal(rows, last) ? last : rows
  const data: unknown = typeof value.toJSON === 'function' ? value.toJSON() : value
  if (data !== value) return snapshot(data, last, depth)
  const copyField = (key: string): [string, unknown] => [
    key,
    snapshot(value[key], fieldOf(last, key), depth),
  ]
  return fieldsFrom(Object.keys(value).map(copyField), last)
}

/** The data in `value`, made of the parts of the snapshot `last` wherever those are equal. */
export function snapshot(value: unknown, last?: unknown, depth = 0): unknown {
  if (!isObject(value)) return isLeftOut(value) ? undefined : value
  if (value === last) return last
  if (depth > MAX_DEPTH) throw Error(`over ${MAX_DEPTH} levels deep`)
  return snapshotObject(value, last, depth + 1)
}
