import { DEV } from '../environment.js'
import type { CallSite } from '../naming/call-site.js'
import type { Config, LooseSet, StoreApi } from '../types.js'
import type { Context, FullCommit } from './commit.js'
import type { Gate } from './gate.js'
import type { Lifecycle } from './lifecycle.js'
import type { Listeners } from './listeners.js'
import { createObservers } from './observers.js'
import type { Purify } from './plain-updater.js'
import type { Stages } from './stages.js'
import type { Selections, Watched } from './tracking.js'

/** Where a slice is mounted. */
export interface Mount {
  parent: Channel
  key: string
  /** The whole store. */
  store: StoreApi<unknown>
}

/**
 * Services that one package offers to another through a store. A package adds its own by
 * augmenting this interface; those below are the ones that core itself calls or passes on.
 */
export interface Slots {
  /** The slices mounted here, by key. */
  children?: Map<string, StoreApi<unknown>>
  /** Makes the updaters of this store and of its slices pure. */
  purify?: Purify
  /** On a scratch store that a reset has left code of: where its updates go. */
  redirect?: LooseSet
  /** On the root: takes the call stack, if anyone wants to know which action made a commit. */
  captureSite?(): CallSite
  /** On the root: a collection for hooks that leaves out the selectors a change cannot affect. */
  track?<S extends Watched>(): Selections<S>
}

/** The inside of a store or a slice, shared by its middleware so that none has to import another. */
export interface Channel<T = unknown> {
  /** Assigning to this changes the state without a commit. */
  state: T
  /** Filled in when the config function returns, unless a middleware that hydrates did so first. */
  initial?: T
  /** The outermost config function. Present once it has returned. */
  config?: Config<T>
  /** The first name that a middleware was given, for messages. */
  name?: string
  /** Present on a slice. */
  mount?: Mount
  /** What the commits being made now carry. A store and its slices have one between them. */
  context?: Context
  listeners: Listeners<T>
  /**
   * Called with each commit, in order, inside its `set` and before any listener. This and the
   * next two are added by `findChannel`, so that a store without middleware ships none of them.
   */
  observers: Set<(commit: FullCommit<T>) => void>
  /** The record of a `set` that has just changed the state, with the context that it was made under. */
  toCommit(state: T, previous: T, ...given: Parameters<LooseSet>): FullCommit<T>
  /** Delivers a commit to the observers, then to the listeners. */
  publish(commit: FullCommit<T>): void
  /** On the root: takes the commits in place of `publish` while it is there. */
  gate?: Gate
  /** Made by `stagesOf`, so that a store without middleware neither ships nor runs them. */
  stages?: Stages
  /** On the root. Made by `lifecycleOf`, for the same reason. */
  lifecycle?: Lifecycle
  slots: Slots
}

/**
 * Where the channel hangs. It sits on two of the store's functions and not on the store, so that
 * it survives `{ ...api }` and a middleware that replaces one of them, and adds no key to the api.
 */
export const CHANNEL: unique symbol = /* @__PURE__ */ Symbol.for('stapel')

/**
 * The global object, on which a package may put a function while it runs a selector. Every
 * `getState` calls that, also in another copy of core, and gives its result if it has one. So a read
 * of any store can be noticed, or answered with another state.
 */
export type ReadHook<T = unknown> = { [CHANNEL]?: (channel: Channel<T>) => T | void }

export type Carrier<T> = (() => T) & { [CHANNEL]?: Channel<T> }

export type Readable<T> = Pick<StoreApi<T>, 'getState' | 'getInitialState'>

/** The channel of a store or bound hook; undefined for a store of another library. */
export function findChannel<T>(api: Readable<T>): Channel<T> | undefined {
  const channel =
    (api.getState as Carrier<T>)?.[CHANNEL] || (api.getInitialState as Carrier<T>)?.[CHANNEL]
  return channel && !channel.observers ? Object.assign(channel, createObservers(channel)) : channel
}

/** The channel of a store that has to be Stapel's. */
export function channelOf<T>(api: Readable<T>): Channel<T> {
  if (DEV && !findChannel(api ?? {})) {
    throw new TypeError(
      "[stapel] Expected a Stapel store. Pass what Stapel's create or createStore returned; in a middleware, pass all of (set, get, api) on to the config function.",
    )
  }
  return findChannel(api)!
}

/** The channel of the whole store, given its own or that of one of its slices. */
export const rootChannel = <T>(channel: Channel<T>): Channel =>
  channel.mount ? rootChannel(channel.mount.parent) : (channel as Channel)

/** The channel of the whole store, given the store or one of its slices. */
export const rootChannelOf = <T>(api: Readable<T>): Channel => rootChannel(channelOf(api))
