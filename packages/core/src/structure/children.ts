// The one walk over children: which values have any, and how they are listed, read and compared.
import { COLLECTION, isCollection, type AnyCollection } from './collection-kind.js'
import { hasOwn, isObject, isPlainObject, kindOf } from './objects.js'

export type Shape = 'Object' | 'Array' | 'Map' | 'Set' | 'Collection'

export type Entries = [key: unknown, value: unknown][]

type Fields = Record<PropertyKey, unknown>

/** Stands for the value of a key that is not there, which `undefined` cannot. */
export const ABSENT: unique symbol = /* @__PURE__ */ Symbol.for('stapel.absent')

/**
 * The kind of container that `value` is, from any realm. Undefined for everything else, which counts
 * as one value: a primitive, a function, a Date, or an instance of a class, even one that extends Map.
 */
export function shapeOf(value: unknown): Shape | undefined {
  if (!isObject(value)) return undefined
  if (isPlainObject(value)) return 'Object'
  const kind = kindOf(value)
  const isBuiltIn = /^(Array|Map|Set)$/.test(kind) && isPlainObject(Object.getPrototypeOf(value))
  return isBuiltIn || isCollection(value) ? (kind as Shape) : undefined
}

const isKeyed = (container: object): container is ReadonlyMap<unknown, unknown> =>
  !Array.isArray(container) && !isPlainObject(container)

/** The keys of a container. Those of an object are the ones a spread copies; a Set's are its items. */
export const keysOf = (container: object): unknown[] =>
  isPlainObject(container)
    ? Reflect.ownKeys(container).filter((key) => ({}).propertyIsEnumerable.call(container, key))
    : [...(container as unknown[]).keys()]

/** What a container holds under `key`, or `ABSENT`. */
export function childAt(container: object, key: unknown): unknown {
  if (!isKeyed(container)) {
    return hasOwn(container, key as string) ? (container as Fields)[key as string] : ABSENT
  }
  if (!container.has(key)) return ABSENT
  return container.get ? container.get(key) : key
}

/** The keys and values of a container, in order. Like a spread, it runs enumerable getters. */
export const childrenOf = (container: object): Entries =>
  isPlainObject(container)
    ? keysOf(container).map((key) => [key, container[key as string]])
    : [...(container as unknown[]).entries()]

/** Like `childrenOf`, but for every own key of an object, and with undefined for a getter. */
export const storedChildrenOf = (container: object): Entries =>
  isPlainObject(container)
    ? Reflect.ownKeys(container).map((key) => [
        key,
        Object.getOwnPropertyDescriptor(container, key)!.value,
      ])
    : childrenOf(container)

/** The keys that only one of two containers of one shape has, or whose values are not identical. */
export function changedKeys(before: object, after: object): unknown[] {
  if (isCollection(before)) return before[COLLECTION].changedKeys(before, after as AnyCollection)
  return [
    ...keysOf(after).filter((key) => !Object.is(childAt(before, key), childAt(after, key))),
    ...keysOf(before).filter((key) => childAt(after, key) === ABSENT),
  ]
}

/** A new container of the shape of `model` that holds `entries`. A list ignores their keys. */
export function containerLike(model: object, entries: Entries): object {
  const shape = shapeOf(model)
  if (isCollection(model)) return model[COLLECTION].from(entries)
  if (shape === 'Map') return new Map(entries)
  // Unlike assignment, `fromEntries` treats a `__proto__` key as data.
  if (shape === 'Object') {
    return Object.setPrototypeOf(Object.fromEntries(entries), Object.getPrototypeOf(model))
  }
  const items = entries.map(([, item]) => item)
  return shape === 'Set' ? new Set(items) : items
}
