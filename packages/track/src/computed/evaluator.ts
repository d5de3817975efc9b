// Runs the getters of one store or slice, and keeps their results.
import { storeLabel, withState, type Channel } from '@stapel/core/internal'
import { memoByReads } from './memo.js'
import { watchRoot } from './root-reads.js'

/** Wraps a function of the state so that it runs again only when what it read has changed. */
export type Memoise = (compute: (state: object) => unknown) => (state: object) => unknown

/** For each state that has the getters, their values so far. So an old state answers as it did. */
export type Results = WeakMap<object, Map<PropertyKey, unknown>>

interface Evaluator {
  /** What stands in the state for the `getter` that was written under `key`. */
  accessorFor(key: PropertyKey, getter: () => unknown): () => unknown
  memoise: Memoise
  /** What the running getter has as `this`. */
  receiver(): object | undefined
}

const cycleError = (channel: Channel, keys: PropertyKey[]): Error =>
  Error(
    `[stapel/computed] The getters of ${storeLabel(channel.name)} form a cycle: ${keys.map(String).join(' -> ')}. Derive one of them from plain state.`,
  )

export function createEvaluator(channel: Channel, results: Results): Evaluator {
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
      if (start >= 0)
        throw cycleError(channel, [...running.slice(start).map(([name]) => name), key])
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

  return { accessorFor, memoise, receiver: () => receiver }
}
