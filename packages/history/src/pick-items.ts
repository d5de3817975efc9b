// Which item of a list in the state an item of its pick was made from.
import {
  ABSENT,
  childAt,
  childrenOf,
  equal,
  idOf,
  isList,
  shapeOf,
  type Shape,
} from '@stapel/core/internal'

export const itemsOf = (list: unknown): unknown[] => [...(list as Iterable<unknown>)]

/** The shape that a pick has to keep. A collection may be picked as a Map, as it is to be filtered. */
export function pickedShape(value: unknown): Shape | undefined {
  const shape = shapeOf(value)
  return shape === 'Collection' ? 'Map' : shape
}

/** Whether `part` is `whole` with some keys and items left out. */
function isPartOf(part: unknown, whole: unknown): boolean {
  if (Object.is(part, whole) || (part === undefined && whole === ABSENT)) return true
  const shape = pickedShape(part)
  if (!shape || shape !== pickedShape(whole)) return equal(part, whole)
  if (isList(shape)) return !!findSources(itemsOf(part), itemsOf(whole))
  return childrenOf(part as object).every(([key, child]) =>
    isPartOf(child, childAt(whole as object, key)),
  )
}

const isComplete = (places: (number | undefined)[]): places is number[] =>
  !places.includes(undefined)

/** For a pick that keeps its items or their ids, in any order. */
function findByName(picked: unknown[], whole: unknown[]): number[] | undefined {
  const waiting = new Map<unknown, number[]>()
  for (let place = whole.length; place--;) {
    const name = idOf(whole[place]) ?? whole[place]
    if (!waiting.get(name)?.push(place)) waiting.set(name, [place])
  }
  const places = picked.map((item) => waiting.get(idOf(item) ?? item)?.pop())
  return isComplete(places) ? places : undefined
}

/** For a pick that trims items with no id, or trims the id away, and keeps their order. */
function findInOrder(picked: unknown[], whole: unknown[]): number[] | undefined {
  const places: number[] = []
  whole.forEach((item, place) => {
    if (places.length < picked.length && isPartOf(picked[places.length], item)) places.push(place)
  })
  return places.length === picked.length ? places : undefined
}

/** For each picked item, its index in `whole`. Undefined if the pick makes items of its own. */
export const findSources = (picked: unknown[], whole: unknown[]): number[] | undefined =>
  findByName(picked, whole) ?? findInOrder(picked, whole)
