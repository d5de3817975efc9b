import {
  HAS_GETTERS,
  isPlainObject,
  storeLabel,
  withState,
  type Channel,
} from '@stapel/core/internal'
import { memoByReads } from './memo.js'
import { watchRoot } from './root-reads.js'

/** Wraps a function of the state so that it runs again only when what it read has changed. */
export type Memoise = (compute: (state: object) => unknown) => (state: object) => unknown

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
  // Each state keeps its own results, so that an old state answers as it did.
  const results = new WeakMap<object, Map<PropertyKey, unknown>>()
  const running: [key: PropertyKey, state: object][] = []
  const root = watchRoot(channel)
  let receiver: object | undefined

  function runAs(state: object, getter: () => unknown): unknown {
    const outer = receiver
    receiver = state
    try {
      const run = (): unknown => getter.call(state)
      // A slice's state lives in its parent's, which must not be written here.
      return root ? root.record(run) : withState(channel, state, run)
    } finally {
      receiver = outer
    }
  }

  const rootVersion = (): number | undefined =>
    running.length || receiver ? root?.version() : root?.refresh()

  const memoise: Memoise = (compute) => {
    const run = (state: object): unknown => runAs(state, () => compute(state))
    let memoised = memoByReads(run)
    let madeAt = root?.version()
    return (state) => {
      const version = rootVersion()
      if (version !== madeAt) [memoised, madeAt] = [memoByReads(run), version]
      return memoised(state)
    }
  }

  function accessorFor(key: PropertyKey, getter: () => unknown): () => unknown {
    const memoised = memoise((state) => getter.call(state))
    return function (this: object) {
      const version = rootVersion()
      const known = results.get(this)
      // Once getters read other slices, the slice's own state no longer settles their values.
      if (!version && known?.has(key)) return known.get(key)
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
