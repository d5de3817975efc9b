// Undo works out what `partialize` should return next. This finds the state for which it does: what
// is picked changes, and what is left out stays as it is now, at any depth.
import {
  ABSENT,
  changedKeys,
  childAt,
  childrenOf,
  containerLike,
  idOf,
  isCollection,
  isList,
  isObject,
  keyItems,
  mergeOrder,
  mergeThreeWay,
  shapeOf,
  type Comparer,
  type Entries,
} from '@stapel/core/internal'
import { findSources, itemsOf, pickedShape } from './pick-items.js'

/** A value in the state, and what `partialize` makes of it. Either may be `ABSENT`. */
export interface View {
  whole: unknown
  picked: unknown
}

type Keyed = Map<unknown, unknown>

/** The children of one container, under keys that mean the same child in each of its forms. */
interface Children {
  whole: Keyed
  picked: Keyed
  target: Keyed
  oldAt(key: unknown): View
}

const NOTHING: View = { whole: ABSENT, picked: ABSENT }

/** What an object, a Map or a collection holds under `key`, or `ABSENT`. */
export function fieldOf(value: unknown, key: unknown): unknown {
  const shape = shapeOf(value)
  if (shape) return isList(shape) ? ABSENT : childAt(value as object, key)
  // A state may start as an instance of a class, and become a plain object at the first `set`.
  return isObject(value) && (key as string) in value ? value[key as string] : ABSENT
}

export const viewAt = ({ whole, picked }: View, key: unknown): View => ({
  whole: fieldOf(whole, key),
  picked: fieldOf(picked, key),
})

/** `target` as a whole value. If it is what `old` showed, it gets back what was left out of that. */
export const revive = (target: unknown, old: View, { isEqual }: Comparer): unknown =>
  isEqual(target, old.picked) ? old.whole : target

/** The indexes of the items that have an `id`, less those in `taken`. */
function placesById(items: unknown[], taken: number[]): Map<unknown, number> {
  const skipped = new Set(taken)
  const places = new Map<unknown, number>()
  items.forEach((item, place) => {
    if (!skipped.has(place) && idOf(item) !== undefined) places.set(idOf(item), place)
  })
  return places
}

/** Finds the earlier view of the item at `index` in `target`, or of one that is to leave the pick. */
function oldItems(
  target: unknown[],
  old: View,
  { label }: Comparer,
): (index: number | undefined, id: unknown) => View {
  if (!isList(shapeOf(old.whole)) || !isList(shapeOf(old.picked))) return () => NOTHING
  const [whole, picked] = [itemsOf(old.whole), itemsOf(old.picked)]
  const sources = findSources(picked, whole) ?? []
  const leftOut = placesById(whole, sources)
  const places = [...keyItems(target, picked, false, label).keys()]
  return (index, id) => {
    if (index === undefined)
      return leftOut.has(id) ? { ...NOTHING, whole: whole[leftOut.get(id)!] } : NOTHING
    const place = places[index]
    return typeof place === 'number' && place in sources
      ? { whole: whole[sources[place]!], picked: picked[place] }
      : NOTHING
  }
}

/** Keys each item by its index in the whole list. */
function listChildren(
  now: View,
  targetList: unknown,
  old: View,
  comparer: Comparer,
): Children | undefined {
  const [whole, picked, items] = [itemsOf(now.whole), itemsOf(now.picked), itemsOf(targetList)]
  const sources = findSources(picked, whole)
  if (!sources) return undefined
  const leftOut = placesById(whole, sources)
  const target: Keyed = new Map()
  const indexes = new Map<unknown, number>()
  for (const [place, item] of keyItems(items, picked, false, comparer.label)) {
    const known = typeof place === 'number' ? sources[place] : leftOut.get(idOf(item))
    const key = known === undefined || target.has(known) ? {} : known
    indexes.set(key, target.size)
    target.set(key, item)
  }
  const findOld = oldItems(items, old, comparer)
  return {
    whole: new Map(whole.entries()),
    picked: new Map(picked.map((item, index) => [sources[index], item])),
    target,
    oldAt: (key) => findOld(indexes.get(key), idOf(whole[key as number])),
  }
}

const keyedChildren = (now: View, target: unknown, old: View): Children => ({
  whole: new Map(childrenOf(now.whole as object)),
  picked: new Map(childrenOf(now.picked as object)),
  target: new Map(childrenOf(target as object)),
  oldAt: (key) => viewAt(old, key),
})

function putBackChildren(
  model: object,
  { whole, picked, target, oldAt }: Children,
  comparer: Comparer,
): unknown {
  const changed = new Set(changedKeys(picked, target))
  const entries: Entries = []
  // The order in which an object's keys are picked says nothing of their order in the state.
  for (const key of mergeOrder(picked, whole, target, () => shapeOf(model) !== 'Object')) {
    const now = { whole: childAt(whole, key), picked: childAt(picked, key) }
    const value = changed.has(key)
      ? putBack(now, childAt(target, key), oldAt(key), comparer)
      : now.whole
    if (value !== ABSENT) entries.push([key, value])
  }
  const rebuilt = containerLike(model, entries)
  // As a change to the collection that is there, so that it goes on sharing structure.
  return isCollection(model) ? mergeThreeWay(model, model, rebuilt, undefined, comparer) : rebuilt
}

/**
 * `now.whole`, changed so that its pick is `target`. `old` is the same place as it was when the step
 * was made, and supplies what comes back.
 */
export function putBack(
  now: View,
  target: unknown,
  old: View,
  comparer: Comparer,
  isRoot = false,
): unknown {
  if (now.picked === now.whole && old.picked === old.whole) return target
  if (comparer.isEqual(now.picked, target)) return now.whole
  const shape = pickedShape(now.whole)
  const isSameThing =
    shape &&
    shape === pickedShape(now.picked) &&
    shapeOf(now.picked) === shapeOf(target) &&
    (isRoot || idOf(now.picked) === idOf(target))
  const children =
    isSameThing && (isList(shape) ? listChildren : keyedChildren)(now, target, old, comparer)
  return children
    ? putBackChildren(now.whole as object, children, comparer)
    : revive(target, old, comparer)
}
