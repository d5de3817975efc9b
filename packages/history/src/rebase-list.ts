import { isObject } from '@stapel/core/internal'
import { equal } from './equal.js'

const hasId = (item: unknown): item is { id: unknown } => isObject(item) && item.id !== undefined

const sameItem = (a: unknown, b: unknown): boolean =>
  Object.is(a, b) || (hasId(a) && hasId(b) ? a.id === b.id : equal(a, b))

/** For each item of `list`, the index of the same item in `base`, or undefined for a new one. */
function locate(list: unknown[], base: unknown[]): (number | undefined)[] {
  const taken = new Set<number>()
  // Lists mostly keep their order, so the search goes on from the last find.
  let cursor = 0
  const places = list.map((item) => {
    for (let step = 0; step < base.length; step++) {
      const index = (cursor + step) % base.length
      if (taken.has(index) || !sameItem(item, base[index])) continue
      taken.add(index)
      cursor = index + 1
      return index
    }
    return undefined
  })
  // With no id to go by, an object in the place of one that is gone is taken for that one, edited.
  const isUnnamed = (item: unknown): boolean => isObject(item) && !hasId(item)
  let previous = -1
  return places.map((place, position) => {
    const next = previous + 1
    const edited =
      place === undefined && !taken.has(next) && isUnnamed(list[position]) && isUnnamed(base[next])
    if (edited) taken.add(next)
    const index = edited ? next : place
    previous = index ?? previous
    return index
  })
}

interface Slot {
  /** The item's index in `from`. */
  place: number | undefined
  item: unknown
}

/** `rebase` for lists, whose items are known by their `id` or else by their content. */
export function rebaseList(
  current: unknown[],
  from: unknown[],
  to: unknown[],
  rebaseItem: (current: unknown, from: unknown, to: unknown) => unknown,
): unknown[] {
  const toPlaces = locate(to, from)
  const targets = new Map(toPlaces.map((place, index) => [place, index]))
  targets.delete(undefined)

  // Edit what stays. Drop what goes, unless it was edited since.
  let slots = locate(current, from).flatMap((place, index): Slot[] => {
    const item = current[index]
    if (place === undefined) return [{ place, item }]
    const target = targets.get(place)
    if (target !== undefined) return [{ place, item: rebaseItem(item, from[place], to[target]) }]
    return equal(item, from[place]) ? [] : [{ place, item }]
  })

  // Put what stays in the order of `to`, unless it was reordered since.
  const staying = slots.filter(({ place }) => targets.has(place))
  if (staying.every(({ place }, index) => !index || staying[index - 1]!.place! < place!)) {
    staying.sort((a, b) => targets.get(b.place)! - targets.get(a.place)!)
    slots = slots.map((slot) => (targets.has(slot.place) ? staying.pop()! : slot))
  }

  // Insert what is new behind the item it follows in `to`.
  let position = 0
  to.forEach((item, index) => {
    const place = toPlaces[index]
    if (place !== undefined) {
      position = slots.findIndex((slot) => slot.place === place) + 1 || position
    } else if (!(hasId(item) && slots.some((slot) => sameItem(slot.item, item)))) {
      slots.splice(position++, 0, { place, item })
    }
  })
  return slots.map(({ item }) => item)
}
