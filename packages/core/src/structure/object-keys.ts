// A key that is an object comes back from a storage or another tab as a copy. A merge that took the
// copy for another key would keep both, and so double the rows each time.
import { containerLike } from './children.js'
import { labelOf } from './list-items.js'
import { isObject } from './objects.js'

export type Keyed = ReadonlyMap<unknown, unknown>

/** `side`, a Map or a collection, with the keys of `model` in the place of their copies. */
export function withKeysOf(model: Keyed, side: Keyed): Keyed {
  const originals = new Map<unknown, unknown[]>()
  // In a list, so that the label is all of its content and not just an `id`.
  const originalsOf = (key: unknown): unknown[] => {
    const label = labelOf([key])
    return originals.get(label) ?? originals.set(label, []).get(label)!
  }
  for (const key of model.keys()) {
    if (isObject(key) && !side.has(key)) originalsOf(key).push(key)
  }
  const shared = (key: unknown): unknown =>
    (isObject(key) && !model.has(key) && originalsOf(key).shift()) || key
  return containerLike(
    side,
    [...side].map(([key, value]) => [shared(key), value]),
  ) as Keyed
}
