import { CHANNEL, type Carrier, type Channel, type FullCommit } from './channel.js'
import { checkConfig, checkInitialState, loopMessage } from './checks.js'
import { maybeDev } from './environment.js'
import { merge } from './merge.js'
import { register } from './registry.js'
import type { Config, CreateStore, LooseSet, StoreApi } from './types.js'

// How often subscribers may answer a change with another before it counts as a loop. Recursive
// delivery overflows the call stack sooner, so a chain that ends under Zustand ends here.
const MAX_ROUNDS = 5000

function buildStore<T>(config: Config<T>): StoreApi<T> {
  if (maybeDev() && process.env.NODE_ENV !== 'production') checkConfig('create', config)

  const listeners = new Set<(state: T, previous: T) => void>()
  // The commits of the outermost `set` and of those made by its subscribers. Queueing them is what
  // lets every subscriber see every change, in order.
  let queue: FullCommit<T>[] | undefined
  let errors: [unknown] | undefined
  let observed = 0
  let rounds = 0

  const deliver = <A extends unknown[]>(
    subscribers: Set<(...args: A) => void>,
    ...args: A
  ): void => {
    const length = queue!.length
    const context = channel.context
    channel.context = undefined
    for (const subscriber of subscribers) {
      try {
        subscriber(...args)
      } catch (error) {
        errors ??= [error]
      }
    }
    channel.context = context
    if (queue!.length > length) rounds++
  }

  const channel = {
    merge,
    observers: new Set(),
    publish: (commit) => {
      const place = queue ? queue.push(commit) - 1 : 0
      queue ??= [commit]
      // An observer made this commit, and the loop that called it will get here.
      if (place > observed) return
      for (; observed < queue.length; observed++) deliver(channel.observers, queue[observed]!)
      // Likewise for a listener.
      if (place) return
      for (const commit of queue) deliver(listeners, commit.state, commit.previous)
      const thrown = errors
      queue = errors = undefined
      observed = rounds = 0
      if (thrown) throw thrown[0]
    },
  } as Channel<T>

  const setState: LooseSet = (update, replace, action) => {
    if (rounds > MAX_ROUNDS) {
      throw Error(
        maybeDev() && process.env.NODE_ENV !== 'production'
          ? loopMessage(channel.name)
          : '[stapel] listener set loop',
      )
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
  const getState: Carrier<T> = () => channel.state
  const getInitialState: Carrier<T> = () => channel.initial!
  getState[CHANNEL] = getInitialState[CHANNEL] = channel

  const api: StoreApi<T> = {
    setState,
    getState,
    getInitialState,
    subscribe: (listener) => {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
  }

  channel.state = config(setState, getState, api)
  if (!('initial' in channel)) channel.initial = channel.state
  if (maybeDev() && process.env.NODE_ENV !== 'production') {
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
