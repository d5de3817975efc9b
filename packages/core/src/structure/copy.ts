// Copies that keep getters as getters, so that they can be kept live.
import { childrenOf, shapeOf, type Entries } from './children.js'
import { isObject, isPlainObject, kindOf } from './objects.js'

type Fields = Record<PropertyKey, unknown>
type Sized = { length?: number; size?: number }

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
  const isData = 'value' in property
  // Several times faster, and the same unless there is a key such as `__proto__` in the way.
  if (isData && property.enumerable && !(key in target)) (target as Fields)[key] = value
  else {
    const data = isData && { value, writable: true }
    Object.defineProperty(target, key, { ...property, ...data, configurable: true })
  }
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
  const copies = new Map<unknown, object>()
  function copyOf(value: unknown): unknown {
    if (!isObject(value)) return value
    const shape = shapeOf(value)
    const isCopied = shape ? shape !== 'Collection' : isPlainDate(value)
    if (isCopied && !copies.has(value)) {
      const items = (shape === 'Object' ? Object.keys(value) : value) as Sized
      const count = items.length ?? items.size ?? 0
      if (count > room) return value
      room -= count
      copies.set(value, shape ? emptyLike(value) : new Date(+value))
    }
    return copies.get(value) ?? value
  }
  const result = copyOf(root)
  // The Map grows as it is walked. Not recursion, since data may nest deeper than the call stack.
  for (const [model, copy] of copies as Map<object, object>) {
    if (isPlainObject(model)) {
      for (const key of Reflect.ownKeys(model)) {
        copyProperty(copy, model, key, copyOf(Object.getOwnPropertyDescriptor(model, key)!.value))
      }
    } else if (shapeOf(model)) {
      fill(copy, model, childrenOf(model).map((entry) => entry.map(copyOf)) as Entries)
    }
  }
  return result as T
}
