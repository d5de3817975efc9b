import {
  COLLECTION,
  describe,
  DEV,
  isObject,
  isPlainObject,
  type CollectionKind,
} from '@stapel/core/internal'
import { kind } from './collection-class.js'
import { undraftedKey, withoutDrafts } from './drafts.js'
import type { Collection } from './types.js'

// The first copy of this module to load serves all others, so that an app which has both the ESM and
// the CommonJS build has one class of collection, and one hash for each object that is used as a key.
const shared = ((globalThis as { [COLLECTION]?: CollectionKind })[COLLECTION] ??= kind)

function checkEntry(entry: unknown): void {
  if (Array.isArray(entry) || (isObject(entry) && 0 in entry)) return
  throw new TypeError(
    `[stapel/collection] Each entry of collection() is a [key, value] pair, but one is ${describe(entry)}. Write collection(rows.map((row) => [row.id, row])).`,
  )
}

function checkEntries(entries: unknown): void {
  if (entries == null || Symbol.iterator in Object(entries)) return
  throw new TypeError(
    `[stapel/collection] collection() takes a list of [key, value] pairs, but got ${describe(entries)}. For an object, write collection(Object.entries(rows)).`,
  )
}

/**
 * An immutable `ReadonlyMap` in insertion order, for state with many rows. A change copies a few
 * small nodes, and two versions are compared in time proportional to their difference.
 *
 * @example
 * const rows = collection([['a', { done: false }]])
 * rows.with('a', { done: true }).without('b')
 */
export function collection<K, V>(entries?: Iterable<readonly [K, V]> | null): Collection<K, V> {
  // A structured clone of a collection is a plain object, and may hold others.
  const given = (isPlainObject(entries) ? shared.fromCloned(entries) : entries) as typeof entries
  if (DEV) checkEntries(given)
  const pairs = [...(given ?? [])]
  if (DEV) pairs.forEach(checkEntry)
  const plain = pairs.map(
    ({ 0: key, 1: value }) => [undraftedKey(key), withoutDrafts(value)] as const,
  )
  return shared.from(plain) as unknown as Collection<K, V>
}
