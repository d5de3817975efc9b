import { HAS_GETTERS, isPlainObject, storeLabel, type Channel } from '@stapel/core/internal'
import { memoByReads } from './memo.js'
import { withState } from './with-state.js'

/** The getters of one store or slice. */
export interface Getters {
  /** Takes over the getters written in `state`. */
  adopt(state: unknown): void
  /** `state` with the getters on it: a copy, unless it has them already or is ours to change. */
  restore<S>(state: S, inPlace?: boolean): S
  /** What the running getter has as `this`. */
  receiver(): object | undefined
}

export function createGetters(channel: Channel): Getters {
  const accessors = new Map<PropertyKey, PropertyDescriptor>()
  // Each state keeps its own results, so that an old state answers as it did.
  const results = new WeakMap<object, Map<PropertyKey, unknown>>()
  const running: [key: PropertyKey, state: object][] = []
  let receiver: object | undefined

  function runAs(state: object, getter: () => unknown): unknown {
    const outer = receiver
    receiver = state
    try {
      // A slice's state is an accessor into its parent's, which must not be written here.
      const isRoot = Object.getOwnPropertyDescriptor(channel, 'state')?.writable
      return isRoot ? withState(channel, state, () => getter.call(state)) : getter.call(state)
    } finally {
      receiver = outer
    }
  }

  function accessorFor(key: PropertyKey, getter: () => unknown): () => unknown {
    const memoised = memoByReads((state: object) => runAs(state, getter))
    return function (this: object) {
      const known = results.get(this)
      if (known?.has(key)) return known.get(key)
      const start = running.findIndex((entry) => entry[0] === key && entry[1] === this)
      if (start >= 0) {
        const cycle = [...running.slice(start).map(([name]) => name), key].map(String).join(' -> ')
        throw Error(
          `[stapel/computed] The getters of ${storeLabel(channel.name)} form a cycle: ${cycle}. Derive one of them from plain state.`,
        )
      }
      running.push([key, this])
      try {
        // Any other receiver, such as an immer draft, may change between two reads.
        const value = known ? memoised(this) : runAs(this, getter)
        known?.set(key, value)
        return value
      } finally {
        running.pop()
      }
    }
  }

  return {
    adopt(state) {
      if (!isPlainObject(state)) return
      for (const key of Reflect.ownKeys(state)) {
        const { get, set, enumerable } = Object.getOwnPropertyDescriptor(state, key)!
        if (!get || !enumerable || accessors.has(key)) continue
        // Not enumerable, so that a spread does not run it and persist does not save it.
        accessors.set(key, {
          get: accessorFor(key, get),
          set,
          enumerable: false,
          configurable: true,
        })
      }
    },
    restore(state, inPlace) {
      if (!accessors.size || !isPlainObject(state) || results.has(state)) return state
      const next = inPlace && Object.isExtensible(state) ? state : copyWithout(state, accessors)
      for (const [key, accessor] of accessors) Object.defineProperty(next, key, accessor)
      Object.defineProperty(next, HAS_GETTERS, { value: true })
      results.set(next, new Map())
      return next as typeof state
    },
    receiver: () => receiver,
  }
}

/** A writable copy that runs no getter. */
function copyWithout(state: object, omitted: Map<PropertyKey, unknown>): object {
  const copy = {}
  for (const key of Reflect.ownKeys(state)) {
    if (omitted.has(key) || key === HAS_GETTERS) continue
    const property = Object.getOwnPropertyDescriptor(state, key)!
    if ('value' in property) property.writable = true
    Object.defineProperty(copy, key, { ...property, configurable: true })
  }
  return copy
}
