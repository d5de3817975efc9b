import { checkConfig, checkInitialState } from '../checks.js'
import { DEV } from '../environment.js'
import { register } from '../testing/registry.js'
import type { Config, CreateStore, LooseSet, StoreApi } from '../types.js'
import { CHANNEL, type Carrier, type Channel, type ReadHook } from './channel.js'
import { createListeners } from './listeners.js'
import { merge } from './merge.js'

/** The kernel. It builds every store, and every slice: see `mount` in @stapel/slices. */
export function buildStore<T>(config: Config<T>): StoreApi<T> {
  if (DEV) checkConfig('create', config)

  /* eslint-disable no-var -- V8 checks a captured `const` at each use, which costs a tenth of a `set` */
  var channel = { slots: {} } as Channel<T>
  var listeners = (channel.listeners = createListeners(channel))
  /* eslint-enable no-var */

  const setState: LooseSet = (update, replace, action) => {
    const value = typeof update === 'function' ? update(channel.state) : update
    // Read after the updater, which may itself have called `set`.
    const { state: previous, stages } = channel
    const state = (stages?.run ?? merge)(previous, value, replace, update, channel.initial) as T
    if (Object.is(state, previous)) return
    channel.state = state
    // Without middleware, nobody needs to know more of a change than its two states.
    if ((channel as Partial<Channel<T>>).toCommit) {
      ;(channel.gate ?? channel).publish(channel.toCommit(state, previous, update, replace, action))
    } else {
      listeners.enqueue({ state, previous })
      listeners.tell([])
    }
  }
  const getState: Carrier<T> = () =>
    (globalThis as ReadHook<T>)[CHANNEL]?.(channel) ?? channel.state
  const getInitialState: Carrier<T> = () => channel.initial!
  getState[CHANNEL] = getInitialState[CHANNEL] = channel
  const api: StoreApi<T> = {
    setState,
    getState,
    getInitialState,
    subscribe: listeners.subscribe,
  }

  channel.state = config(setState, getState, api)
  if (!('initial' in channel)) channel.initial = channel.state
  if (DEV && !channel.mount) {
    checkInitialState(channel, config)
    register(api, channel)
  }
  channel.config = config
  channel.lifecycle?.finishBuilding()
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
