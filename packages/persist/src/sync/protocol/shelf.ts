import type { Stamp } from './stamp.js'

const MAX_ENTRIES = 1000
const MIN_ENTRIES = 16
const MAX_WEIGHT = 8e6

/** A Map that forgets its oldest entries. */
export interface Shelf<T> extends ReadonlyMap<Stamp, T> {
  put(entry: T): void
}

/** `release` is asked before an entry is forgotten, and gives false for one that is still needed. */
export function createShelf<T extends { id: Stamp; weight: number }>(
  release: (entry: T) => boolean,
): Shelf<T> {
  const entries = new Map<Stamp, T>()
  let weight = 0
  const isFull = (): boolean =>
    entries.size > MAX_ENTRIES || (weight > MAX_WEIGHT && entries.size > MIN_ENTRIES)

  function put(entry: T): void {
    weight += entry.weight - (entries.get(entry.id)?.weight ?? 0)
    entries.set(entry.id, entry)
    for (const old of entries.values()) {
      if (!isFull()) break
      if (old === entry || !release(old)) continue
      entries.delete(old.id)
      weight -= old.weight
    }
  }
  return Object.assign(entries, { put })
}
