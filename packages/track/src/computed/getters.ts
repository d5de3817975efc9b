import {
  copyProperty,
  HAS_GETTERS,
  isPlainObject,
  storedAt,
  type Channel,
} from '@stapel/core/internal'
import { createEvaluator, type Memoise, type Results } from './evaluator.js'

/** The getters of one store or slice. */
export interface Getters {
  /** Takes over the getters written in `state`, and tells whether it has any. */
  adopt(state: unknown): boolean
  isOn(state: unknown): boolean
  /** `state` with the getters on it: a copy, unless it has them already or is ours to change. */
  restore<S>(state: S, inPlace?: boolean): S
  /** Like a getter, the function is followed through `get()` and into other slices. */
  memoise: Memoise
  /** What the running getter has as `this`. */
  receiver(): object | undefined
}

export function createGetters(channel: Channel): Getters {
  const accessors = new Map<PropertyKey, PropertyDescriptor>()
  const results: Results = new WeakMap()
  const { accessorFor, memoise, receiver } = createEvaluator(channel, results)

  return {
    adopt(state) {
      if (!isPlainObject(state)) return false
      let found = false
      for (const key of Reflect.ownKeys(state)) {
        const { get, set, enumerable } = Object.getOwnPropertyDescriptor(state, key)!
        if (!get || !enumerable) continue
        found = true
        if (accessors.has(key)) continue
        // Not enumerable, so that a spread does not run it and persist does not save it.
        accessors.set(key, {
          get: accessorFor(key, get),
          set,
          enumerable: false,
          configurable: true,
        })
      }
      return found
    },
    isOn: (state) => results.has(state as object),
    restore(state, inPlace) {
      if (!accessors.size || !isPlainObject(state) || results.has(state)) return state
      const next = inPlace && Object.isExtensible(state) ? state : copyWithout(state, accessors)
      for (const [key, accessor] of accessors) Object.defineProperty(next, key, accessor)
      Object.defineProperty(next, HAS_GETTERS, { value: true })
      results.set(next, new Map())
      return next as typeof state
    },
    memoise,
    receiver,
  }
}

/** A writable copy that runs no getter. */
function copyWithout(state: object, omitted: Map<PropertyKey, unknown>): object {
  const copy = {}
  for (const key of Reflect.ownKeys(state)) {
    if (omitted.has(key) || key === HAS_GETTERS) continue
    copyProperty(copy, state, key, storedAt(state, key))
  }
  return copy
}
