/**
 * An immutable map in insertion order. Its versions share what they have in common.
 *
 * @example
 * interface Todos { rows: Collection<string, { done: boolean }> }
 */
export interface Collection<K, V> extends ReadonlyMap<K, V> {
  /** A collection in which `key` has `value`. A new key goes last. The same one, if nothing changes. */
  with(key: K, value: V): Collection<K, V>
  /** A collection that lacks `key`. The same one, if it does already. */
  without(key: K): Collection<K, V>
  /** The entries, which `collection` takes back. */
  toJSON(): [K, V][]
  readonly [Symbol.toStringTag]: 'Collection'
}
