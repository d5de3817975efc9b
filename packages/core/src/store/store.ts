import { CHANNEL, type Carrier, type Channel, type FullCommit } from './channel.js'
import { checkConfig, checkInitialState, loopMessage } from '../checks.js'
import { DEV } from '../environment.js'
import { merge } from './merge.js'
import { register } from '../testing/registry.js'
import type { Config, CreateStore, LooseSet, StoreApi } from '../types.js'

const buildStore = <T>(config: Config<T>): StoreApi<T> => {
  // How often subscribers may answer a change with another before it counts as a loop. Recursive
  // delivery overflows the call stack sooner, so a chain that ends under Zustand ends here.
  const MAX_ROUNDS = 5000

  if (DEV) checkConfig('create', config)

  /* eslint-disable no-var -- V8 checks a captured `let` at each use, which costs a tenth of a `set` */
  var listeners = new Set<(state: T, previous: T) => void>()
  // The commits of the outermost `set` and of those made by its subscribers. Queueing them is what
  // lets every subscriber see every change, in order.
  var queue: FullCommit<T>[] = []
  // The first error of a subscriber, if any.
  var errors: unknown[] = []
  var observed = 0
  var rounds = 0

  var deliver = <A extends unknown[]>(subscribers: Set<(...args: A) => void>, ...args: A): void => {
    const length = queue.length
    const context = channel.context
    channel.context = undefined
    for (const subscriber of subscribers) {
      try {
        subscriber(...args)
      } catch (error) {
        errors[0] ??= error
      }
    }
    channel.context = context
    if (queue.length > length) rounds++
  }

  var channel = {
    merge,
    observers: new Set(),
    publish: (commit) => {
      const place = queue.push(commit) - 1
      // If an observer made this commit, the loop that called it will get here.
      if (place === observed) {
        for (; queue[observed]; observed++) {
          if (channel.observers.size) deliver(channel.observers, queue[observed]!)
        }
      }
      // Likewise for a listener.
      if (place) return
      for (const commit of queue) deliver(listeners, commit.state, commit.previous)
      // Faster than a new array, or than setting the length.
      while (queue.pop());
      observed = rounds = 0
      if (errors.length) throw errors.pop()
    },
  } as Channel<T>

  var setState: LooseSet = (update, replace, action) => {
    if (rounds > MAX_ROUNDS) {
      throw Error(DEV ? loopMessage(channel.name) : 'setState loop')
    }
    const value = typeof update === 'function' ? update(channel.state) : update
    // Read after the updater, which may itself have called `set`.
    const previous = channel.state
    const state = channel.merge(previous, value, replace, update) as T
    if (Object.is(state, previous)) return
    channel.state = state
    channel.publish({
      state,
      previous,
      update,
      replace,
      action,
      origin: 'program',
      ...channel.context,
    })
  }
  var getState: Carrier<T> = () => channel.state
  var getInitialState: Carrier<T> = () => channel.initial!
  getState[CHANNEL] = getInitialState[CHANNEL] = channel

  var api: StoreApi<T> = {
    setState,
    getState,
    getInitialState,
    subscribe: (listener) => {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
  }

  /* eslint-enable no-var */

  channel.state = config(setState, getState, api)
  if (!('initial' in channel)) channel.initial = channel.state
  if (DEV) {
    checkInitialState(channel)
    register(api, channel)
  }
  channel.config = config
  channel.created?.()
  return api
}

/**
 * Creates a store for use anywhere, with or without React. In TypeScript, call it twice to name
 * the state and still have the middleware inferred.
 *
 * @example
 * const counter = createStore<Counter>()((set) => ({
 *   count: 0,
 *   inc: () => set((state) => ({ count: state.count + 1 })),
 * }))
 */
// The cast adds the mutators, which exist in types only.
export const createStore = (<T>(config?: Config<T>) =>
  config ? buildStore(config) : buildStore) as CreateStore
