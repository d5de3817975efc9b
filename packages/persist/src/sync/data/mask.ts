// A record that tabs have raced to write may hold any mixture of their changes, and nothing in it
// tells which. But it can differ from what they agree on only in the places that those changes touch.
// A difference anywhere else is news.
import {
  ABSENT,
  childAt,
  childrenOf,
  containerLike,
  equal,
  idOf,
  isList,
  isObject,
  shapeOf,
  withKeysOf,
  type Entries,
  type Keyed,
} from '@stapel/core/internal'
import { hasIds, type Sides } from './excerpt.js'

/** A change that touches every place. */
export const EVERYTHING: Sides = [ABSENT, null]

const byLabel = (container: unknown): Map<unknown, unknown> =>
  new Map(
    Array.isArray(container)
      ? container.map((item) => [idOf(item), item])
      : childrenOf(container as object),
  )

/** The children of `container`, with the keys of `models` in the place of their copies. */
function labelledLike(models: Keyed[], container: unknown): Keyed {
  const children: Keyed = byLabel(container)
  if (![...children.keys()].some(isObject)) return children
  return models.reduce((side, model) => withKeysOf(model, side), children)
}

/** The items of `list` beyond as many of each as `other` has. */
function surplus(list: unknown[], other: unknown[]): unknown[] {
  const left = new Map<unknown, number>()
  for (const item of other) left.set(item, (left.get(item) ?? 0) + 1)
  return list.filter((item) => left.set(item, (left.get(item) ?? 0) - 1).get(item)! < 0)
}

/** Items with no id cannot be followed, so only a primitive that was plainly added is news. */
function maskItems(
  own: unknown[],
  found: unknown[],
  changes: Sides[],
  isLenient?: boolean,
): unknown[] {
  const extra = surplus(found, own).filter((item) => !isObject(item))
  const accounted = new Set<unknown>()
  let hasGrown = false
  for (const sides of extra.length ? changes : []) {
    const [before, after] = sides.map((side) => [...(side as unknown[])]) as [unknown[], unknown[]]
    hasGrown ||= before.length !== after.length
    const added = isLenient ? [] : surplus(after, before)
    for (const item of [...surplus(before, after), ...added]) accounted.add(item)
  }
  return hasGrown ? [...own, ...extra.filter((item) => !accounted.has(item))] : own
}

function maskChildren(own: object, found: object, changes: Sides[], isLenient?: boolean): object {
  const ours = byLabel(own)
  const theirs = labelledLike([ours], found)
  const labelled = (side: unknown): Keyed => labelledLike([ours, theirs], side)
  const below = new Map<unknown, Sides[]>()
  for (const sides of changes) {
    const [before, after] = sides.map(labelled) as [Keyed, Keyed]
    for (const key of new Set([...before.keys(), ...after.keys()])) {
      if (!below.has(key)) below.set(key, [])
      below.get(key)!.push([childAt(before, key), childAt(after, key)])
    }
  }
  const entries: Entries = [...new Set([...ours.keys(), ...theirs.keys()])].map((key) => [
    key,
    mask(childAt(ours, key), childAt(theirs, key), below.get(key) ?? [], isLenient),
  ])
  return containerLike(
    own,
    entries.filter(([, value]) => value !== ABSENT),
  )
}

/**
 * `found`, but with the values of `own` in every place that one of `touches` changes. If it
 * `isLenient`, a primitive stays unless one of them has replaced or removed that very value.
 */
export function mask(own: unknown, found: unknown, touches: Sides[], isLenient?: boolean): unknown {
  if (!touches.length) return found
  if (equal(own, found)) return own
  const changes = touches.filter(([before, after]) => !equal(before, after))
  if (!changes.length) return found
  const shape = shapeOf(own)
  const sides = changes.flat()
  const isPrimitive = !isObject(found) && found !== ABSENT && own !== ABSENT
  if (isLenient && isPrimitive && !sides.includes(found)) return found
  const others = [found, ...sides]
  if (!shape || others.some((other) => shapeOf(other) !== shape)) return own
  if (!isList(shape) || [own, ...others].every(hasIds)) {
    return maskChildren(own as object, found as object, changes, isLenient)
  }
  const items = maskItems([...(own as unknown[])], [...(found as unknown[])], changes, isLenient)
  return shape === 'Set' ? new Set(items) : items
}
