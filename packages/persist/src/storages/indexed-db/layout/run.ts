// A run is a list that is stored a row for each item. The order is in the rows' keys, so an
// insertion or a removal touches no other row, and there is no table of contents to rewrite.

/** The end of a row's key. Places compare as IndexedDB compares arrays. */
export type Place = number[]

/** An item of a run. It has no place until it is stored. */
export interface Placed {
  place?: Place
}

/** The changes to rows, by the part of the key that the writer has not already supplied. */
export interface RowWriter {
  put(path: IDBValidKey[], value: unknown): void
  /** Removes the row at `path`, and every row whose key starts with it. */
  removeAll(path: IDBValidKey[]): void
  remove(path: IDBValidKey[]): void
}

export const under = (writer: RowWriter, ...prefix: IDBValidKey[]): RowWriter => ({
  put: (path, value) => writer.put([...prefix, ...path], value),
  removeAll: (path) => writer.removeAll([...prefix, ...path]),
  remove: (path) => writer.remove([...prefix, ...path]),
})

export function comparePlaces(a: Place, b: Place): number {
  const at = a.findIndex((number, index) => number !== b[index])
  return at < 0 || at === b.length ? a.length - b.length : a[at]! - b[at]!
}

/** A place after `low` and before `high`. Where numbers have no room left, it gets one more. */
export function between(low: Place | undefined, high: Place | undefined): Place {
  if (!high) return [Math.floor(low?.[0] ?? 0) + 1]
  if (!low?.length) return [Math.ceil(high[0]!) - 1]
  const [first, last] = [low[0]!, high[0]!]
  const middle = (first + last) / 2
  if (first < middle && middle < last) return [middle]
  return [first, ...between(low.slice(1), first === last ? high.slice(1) : undefined)]
}

/** Turns the stored run `before` into `after`, and gives the new items of `after` their places. */
export function writeRun<T extends Placed>(
  before: T[],
  after: T[],
  writer: RowWriter,
  valueOf: (item: T) => unknown,
): void {
  // Both lists hold the kept items in the same order, and with the same place objects.
  let old = 0
  let low: Place | undefined
  let fresh: T[] = []
  const settleUpTo = (high: Place | undefined): void => {
    const freed: Place[] = []
    while (old < before.length && before[old]!.place !== high) freed.push(before[old++]!.place!)
    for (const place of freed.slice(fresh.length)) writer.remove(place)
    fresh.forEach((item, index) => {
      item.place = low = freed[index] ?? between(low, high)
      writer.put(low, valueOf(item))
    })
    old++
    low = high
    fresh = []
  }
  for (const item of after) {
    if (!item.place) fresh.push(item)
    else if (fresh.length || before[old]!.place !== item.place) settleUpTo(item.place)
    else low = before[old++]!.place
  }
  settleUpTo(undefined)
}
