// The one walk over children: which values have any, and how they are listed, read and compared.
import { COLLECTION, isCollection, type AnyCollection } from './collection-kind.js'
import { hasOwn, isObject, isPlainObject, kindOf } from './objects.js'

export type Shape = 'Object' | 'Array' | 'Map' | 'Set' | 'Collection'

export const isList = (shape: Shape | undefined): boolean => shape === 'Array' || shape === 'Set'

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

/** The keys of a container. Those of an object are the ones a spread copies; a Set's are its items. */
export const keysOf = (container: object): unknown[] =>
  isPlainObject(container)
    ? (Object.keys(container) as unknown[]).concat(
        Object.getOwnPropertySymbols(container).filter((key) =>
          ({}).propertyIsEnumerable.call(container, key),
        ),
      )
    : [...(container as unknown[]).keys()]

const fieldAt = (fields: object, key: unknown): unknown =>
  hasOwn(fields, key as string) ? (fields as Fields)[key as string] : ABSENT

function entryAt(container: object, key: unknown): unknown {
  const map = container as ReadonlyMap<unknown, unknown>
  return map.has(key) ? (map.get ? map.get(key) : key) : ABSENT
}

const readerOf = (container: object): typeof fieldAt =>
  Array.isArray(container) || isPlainObject(container) ? fieldAt : entryAt

/** What a container holds under `key`, or `ABSENT`. */
export const childAt = (container: object, key: unknown): unknown =>
  readerOf(container)(container, key)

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

function changedIndexes(before: unknown[], after: unknown[]): number[] {
  const changed = []
  for (let index = 0; index < before.length || index < after.length; index++) {
    const isInBoth = index < before.length && index < after.length
    if (!isInBoth || !Object.is(before[index], after[index])) changed.push(index)
  }
  return changed
}

/** The keys that only one of two containers of one shape has, or whose values are not identical. */
export const changedKeys = (before: object, after: object): unknown[] =>
  Array.isArray(before) ? changedIndexes(before, after as unknown[]) : changedEntries(before, after)

/** `changedKeys` for any container but an array. */
export function changedEntries(before: object, after: object): unknown[] {
  if (isCollection(before)) return before[COLLECTION].changedKeys(before, after as AnyCollection)
  const read = readerOf(before)
  return keysOf(after)
    .filter((key) => !Object.is(read(before, key), read(after, key)))
    .concat(keysOf(before).filter((key) => read(after, key) === ABSENT))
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
