// No proxy sees `a === b`, so any selector that is not a plain walk may have compared the objects
// that it went through. A run on stand-ins shows what it does with objects that equal nothing it
// holds. That stays true until an object arrives that it may hold, and then it has to run.
//
// Lists are the exception: each edit of one row brings a new list, which must not run the readers
// of the other rows. So a new list counts as held only if there is a sign of it: here, or in the
// selector's source (`keysOfCompared`).
import { isObject, storedAt } from '@stapel/core/internal'
import { MANY, type Path } from './paths.js'
import { hasEntries, kindOf, SIZE, step, isGetter } from './step.js'

/** For paths that hold a plain object. Decided once, since listing the keys of a large one is slow. */
const recordsById = /* @__PURE__ */ new WeakMap<object, boolean>()

const holdsOnlyObjects = (record: object): boolean =>
  Object.keys(record)
    .slice(0, MANY)
    .every((key) => isObject(storedAt(record, key) ?? record))

export const isLongList = <W>(path: Path<W>): boolean => path.childCount >= MANY

/** An array, a Map, a Set, a collection, or a record of objects. */
export function isList<W>(path: Path<W>): boolean {
  if (path.kind !== 'Object' || isLongList(path)) return true
  if (!recordsById.has(path)) recordsById.set(path, holdsOnlyObjects(path.value as object))
  return recordsById.get(path)!
}

function initialAt<W>({ parent, key }: Path<W>, initial: unknown): unknown {
  if (!parent) return initial
  const holder = initialAt(parent, initial)
  const kind = kindOf(holder)
  return isGetter(kind, holder, key) ? undefined : step(kind, holder, key)
}

/** Whether the value at `path` is of the sort that an app keeps in a constant: initial, or empty. */
export const looksConstant = <W>(path: Path<W>, initial: unknown): boolean =>
  path.value === initialAt(path, initial) ||
  (hasEntries(path.kind) && !step(path.kind, path.value, SIZE))

/** Calls `hit` for each watcher below `path` that may compare, except below a path that is `spared`. */
export function hitComparers<W>(
  path: Path<W>,
  spared: (path: Path<W>) => boolean,
  hit: (watcher: W) => void,
): void {
  for (let child = path.firstChild; child; child = child.next) {
    for (let reader = child.firstReader; reader; reader = reader.next) {
      if (reader.need !== 'walk') hit(reader.watcher)
    }
    if (child.firstChild && !spared(child)) hitComparers(child, spared, hit)
  }
}
