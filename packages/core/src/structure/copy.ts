// Copies that keep getters as getters, so that they can be kept live.
import { shapeOf, storedChildrenOf, type Entries } from './children.js'
import { isObject, kindOf } from './objects.js'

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
 * collections, which cannot be changed.
 */
export function deepCopy<T>(value: T, copies: Map<unknown, unknown> = new Map()): T {
  if (!isObject(value)) return value
  if (copies.has(value)) return copies.get(value) as T
  if (isPlainDate(value)) return copies.set(value, new Date(+value)).get(value) as T
  const shape = shapeOf(value)
  if (!shape || shape === 'Collection') return value
  const copy = emptyLike(value)
  copies.set(value, copy)
  const entries = storedChildrenOf(value).map((entry) =>
    entry.map((part) => deepCopy(part, copies)),
  )
  fill(copy, value, entries as Entries)
  return copy as T
}
