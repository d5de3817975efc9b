// Copies that keep getters as getters, so that they can be kept live.
import { shapeOf, storedChildrenOf, type Entries } from './children.js'
import { kindOf } from './objects.js'

/**
 * Gives `target` the property that `source` has under `key`, open to change even if `source` is
 * frozen. A getter is carried over as it is; any other property gets `value`.
 */
export function copyProperty(
  target: object,
  source: object,
  key: PropertyKey,
  value: unknown,
): void {
  const property = Object.getOwnPropertyDescriptor(source, key) ?? { enumerable: true, value }
  const data = 'value' in property && { value, writable: true }
  Object.defineProperty(target, key, { ...property, ...data, configurable: true })
}

/** Like `Object.assign`, but a getter stays a getter, whether or not it is enumerable. */
export function assignProperties<T extends object>(
  target: T,
  ...sources: (object | undefined)[]
): T {
  for (const source of sources) {
    for (const key of Reflect.ownKeys(source ?? {})) {
      const { enumerable, get, value } = Object.getOwnPropertyDescriptor(source, key)!
      if (enumerable || get) copyProperty(target, source!, key, value)
    }
  }
  return target
}

/** A copy of an object with each property just as it is, also a hidden one. */
export const exactCopy = <T extends object>(source: T): T =>
  Object.defineProperties({}, Object.getOwnPropertyDescriptors(source)) as T

/** An empty object, array, Map or Set like `model`. It is filled later, so that it can be in a cycle. */
export function emptyLike(model: object): object {
  const shape = shapeOf(model)
  if (shape === 'Object') return Object.create(Object.getPrototypeOf(model))
  return shape === 'Array' ? [] : shape === 'Map' ? new Map() : new Set()
}

/** Puts `entries` into what `emptyLike(model)` gave. */
export function fill(empty: object, model: object, entries: Entries): void {
  for (const [key, value] of entries) {
    if (Array.isArray(empty)) empty.push(value)
    else if (empty instanceof Map) empty.set(key, value)
    else if (empty instanceof Set) empty.add(value)
    else copyProperty(empty, model, key as PropertyKey, value)
  }
}

export const isPlainDate = (value: unknown): value is Date =>
  kindOf(value) === 'Date' && shapeOf(Object.getPrototypeOf(value)) === 'Object'

/**
 * A deep copy of plain objects, arrays, Maps, Sets and Dates. Other instances are shared, and so are
 * collections, which cannot be changed. So is a container that would take the copy past `room` values.
 */
export function deepCopy<T>(root: T, room: number = Infinity): T {
  const copies = new Map<unknown, unknown>()
  function copy(value: unknown): unknown {
    if (copies.has(value)) return copies.get(value)
    if (isPlainDate(value)) return copies.set(value, new Date(+value)).get(value)
    const shape = shapeOf(value)
    if (!shape || shape === 'Collection') return value
    const model = value as unknown[] & Set<unknown>
    const count = shape === 'Object' ? Object.keys(model).length : (model.length ?? model.size)
    if (count > room) return value
    room -= count + 1
    const result = emptyLike(model)
    copies.set(value, result)
    fill(result, model, storedChildrenOf(model).map((entry) => entry.map(copy)) as Entries)
    return result
  }
  return copy(root) as T
}
