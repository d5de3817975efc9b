// Which item of a list is which item of an earlier version of that list.
import { shapeOf } from './children.js'
import { isObject } from './objects.js'

/** The `id` of an object, if it has one that is a primitive other than null. */
export const idOf = (item: unknown): unknown =>
  isObject(item) && !isObject(item.id) ? (item.id ?? undefined) : undefined

/** A replacer for the values that JSON cannot write, or writes as empty. */
export function spellOut(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return [`${value}`]
  return value instanceof Map || value instanceof Set ? [[...value]] : value
}

export type Label = (item: unknown) => unknown

/** What an item is known by, as a key of a Map: its `id`, or else its content. */
export function labelOf(item: unknown): unknown {
  try {
    return (
      idOf(item) ?? (shapeOf(item) || item instanceof Date ? JSON.stringify(item, spellOut) : item)
    )
  } catch {
    // It has a cycle.
    return item
  }
}

/** For each item of `list`, the index of the item of `base` with the same label, if one is left. */
function matchLabels(list: unknown[], base: unknown[], label: Label): (number | undefined)[] {
  const places: (number | undefined)[] = list.map(() => undefined)
  const isFree = base.map(() => true)
  const match = (index: number, place: number): boolean => {
    const found =
      places[index] === undefined &&
      !!isFree[place] &&
      (list[index] === base[place] || label(list[index]) === label(base[place]))
    if (found) {
      places[index] = place
      isFree[place] = false
    }
    return found
  }
  // Equal items are told apart by where they stand, counting from the start and then from the end.
  const growth = list.length - base.length
  for (let index = 0; index < list.length; index++) if (!match(index, index) && growth) break
  for (let index = list.length - 1; index >= 0 && match(index, index - growth);) index--

  const waiting = new Map<unknown, number[]>()
  for (let place = base.length; place--;) {
    if (!isFree[place]) continue
    const name = label(base[place])
    if (!waiting.get(name)?.push(place)) waiting.set(name, [place])
  }
  return places.map((place, index) => place ?? waiting.get(label(list[index]))?.pop())
}

/**
 * The items of `list`, each under its index in `base`. A new item with an `id` gets a key made of
 * that, so that it is one item if two lists gained it; any other new item gets a key of its own.
 *
 * An object with no `id` that stands where one is gone is taken for that one, edited. So is a
 * primitive if the list has `fixedLength`, as a pair of coordinates or a board of cells does.
 */
export function keyItems(
  list: unknown[],
  base: unknown[],
  fixedLength: boolean,
  label: Label = labelOf,
): Map<unknown, unknown> {
  const places = matchLabels(list, base, label)
  const taken = new Set(places)
  const isEditable = (item: unknown): boolean =>
    isObject(item) ? idOf(item) === undefined : fixedLength
  const items = new Map<unknown, unknown>()
  let next = 0
  list.forEach((item, index) => {
    const isEdit =
      next < base.length && !taken.has(next) && isEditable(item) && isEditable(base[next])
    const place = places[index] ?? (isEdit ? next : undefined)
    const id = idOf(item)
    const key = place ?? (id === undefined ? {} : typeof id + String(id))
    items.set(items.has(key) ? {} : key, item)
    if (place !== undefined) next = place + 1
  })
  return items
}
