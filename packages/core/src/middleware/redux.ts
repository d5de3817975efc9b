import { findChannel, type Channel } from '../store/channel.js'
import { storeLabel } from '../checks.js'
import { DEV } from '../environment.js'
import { isScratch } from '../store/lifecycle.js'
import { markPlain, withPure } from '../store/plain-updater.js'
import { notePristine } from '../reset/pristine.js'
import {
  checkAction,
  checkReduced,
  checkReduxArguments,
  checkReduxState,
  warnOfIgnoredFunction,
} from './redux-checks.js'
import type { Action, MiddlewareApi, Redux, ReduxMiddleware } from './redux-types.js'
import type { ActionLabel, Config, LooseSet } from '../types.js'

type Keyed = Record<string, unknown>
type Reducer = (state: unknown, action: Action) => unknown
type Dispatch = (...args: unknown[]) => unknown

const INIT: Action = { type: '@@stapel/init' }

/** The keys that `action` changes, or `state` itself if there are none. */
function reduceEach(
  reducers: Record<string, Reducer>,
  state: Keyed,
  action: Action,
  channel?: Channel,
): Keyed {
  const changes = Object.entries(reducers).flatMap(([key, reducer]) => {
    const step = (part: unknown): unknown => reducer(part, action)
    // A draft each: in a shared one, a reducer that mutates would void what the others return.
    const run = (pure: unknown): unknown => (pure as typeof step)(state[key])
    const next = channel ? withPure(channel, step, true, run) : run(step)
    if (DEV) checkReduced(next, key, channel?.name)
    return Object.is(next, state[key]) ? [] : [[key, next]]
  })
  return changes.length ? Object.fromEntries(changes) : state
}

function reduxConfig(
  reducer: Reducer | Record<string, Reducer>,
  initial?: Keyed,
  middleware: readonly ReduxMiddleware[] = [],
): Config<unknown> {
  if (DEV) {
    checkReduxArguments(reducer, initial, middleware)
  }
  return (set, get, store) => {
    const channel = findChannel(store)
    const api = store as typeof store & { dispatch: Dispatch; dispatchFromDevtools: true }

    const commit = (action: unknown): unknown => {
      // A single reducer may take functions for its actions.
      if (DEV && typeof reducer !== 'function') checkAction(action, channel?.name)
      // An updater, so that an early action can be applied again to the hydrated state.
      const update =
        typeof reducer === 'function'
          ? (state: unknown) => reducer(state, action as Action)
          : markPlain((state: Keyed) => reduceEach(reducer, state, action as Action, channel))
      const before = get()
      ;(set as LooseSet)(update, false, action as ActionLabel)
      if (DEV && get() === before) warnOfIgnoredFunction(action, channel?.name)
      return action
    }
    // Looked up at each call, because other middleware may wrap `api.dispatch`.
    const dispatch: Dispatch = (...args) => api.dispatch(...args)

    api.dispatch = () => {
      throw new Error(
        `[stapel] A Redux middleware of ${storeLabel(channel?.name)} dispatched while it was being set up. Dispatch once the store exists.`,
      )
    }
    // Some middleware, such as redux-saga, remembers the last store that it was set up for.
    api.dispatch = (channel && isScratch(channel) ? [] : middleware)
      .map((setUp) => setUp({ getState: get, dispatch } as MiddlewareApi<unknown>))
      .reduceRight<Dispatch>((next, wrap) => wrap(next), commit)
    api.dispatchFromDevtools = true

    const state =
      typeof reducer === 'function'
        ? (initial ?? (reducer(undefined, INIT) as Keyed))
        : { ...initial, ...reduceEach(reducer, initial ?? {}, INIT, channel) }
    if (DEV) checkReduxState(state, channel?.name)
    notePristine(state)
    const joined = { dispatch, ...state }
    // A spread has turned any getters into values, and they have to stay getters to be kept live.
    for (const key in initial) {
      const property = Object.getOwnPropertyDescriptor(initial, key)
      if (property?.get) Object.defineProperty(joined, key, property)
    }
    return joined
  }
}

/**
 * Makes a config function from a reducer, or from a map with a reducer for each key. Actions pass
 * through `middleware` from left to right. The store and its state both get `dispatch`.
 *
 * @example
 * const store = createStore(redux({ todos: todos.reducer, filter }, undefined, [thunk]))
 * store.dispatch(todos.actions.add('Write'))
 */
// The cast adds the mutators, which exist in types only.
export const redux = reduxConfig as unknown as Redux
