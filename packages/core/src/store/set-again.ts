// References tell what an update changed, except for data that is mutated in place and set again.
import { isCollection } from '../structure/collection-kind.js'
import { hasOwn, isObject, isPlainObject } from '../structure/objects.js'

// `Object.isFrozen` walks every key of a large object.
const frozen = /* @__PURE__ */ new WeakSet<object>()
const isFrozen = (value: object): boolean =>
  frozen.has(value) || (Object.isFrozen(value) && !!frozen.add(value))

/** Whether a value is taken to be immutable throughout, as a frozen object and a collection are. */
export function isSettled(value: unknown): boolean {
  if (!isObject(value) || Object.isExtensible(value)) return false
  if (Array.isArray(value)) return Object.isFrozen(value)
  if (isPlainObject(value)) return isFrozen(value)
  // Freezing does not stop a Map, a Set or a Date. A Map or Set is locked by shadowing its methods.
  return isCollection(value) || hasOwn(value, 'clear')
}

/** What `object` stores under `key`. It runs no getter. */
export const storedAt = (object: object, key: PropertyKey): unknown =>
  Object.getOwnPropertyDescriptor(object, key)?.value

/** What an update says about objects that keep their identity. */
export interface SetAgain {
  /** Those that it puts where the state has them already, and that may have been mutated. */
  objects: object[]
  /** It changes no field, so it can only be meant to show a mutation, even one inside a collection. */
  isRefresh: boolean
}

/** Undefined if setting `value` on `state` sets nothing again that may have been mutated. */
export function findSetAgain(state: unknown, value: unknown): SetAgain | undefined {
  if (!isObject(state) || !isObject(value)) return undefined
  const named = Object.keys(value)
  // `set({})` can only be meant as a refresh of everything.
  const source = named.length ? value : state
  const keys = named.length ? named : Object.keys(state)
  let kept: object[] | undefined
  for (const key of keys) {
    const field = storedAt(source, key)
    if (isObject(field) && field === storedAt(state, key)) (kept ??= []).push(field)
  }
  if (!kept) return undefined
  const changes = keys.some((key) => !Object.is(storedAt(source, key), storedAt(state, key)))
  // The state itself is what an updater returns when it finds nothing to do.
  const isRefresh = !changes && value !== state
  const objects = kept.filter((field) => !isSettled(field) || (isRefresh && isCollection(field)))
  return objects.length ? { objects, isRefresh } : undefined
}
