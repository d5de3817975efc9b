import { DEV } from '../environment.js'
import type { Selections, Watched } from './tracking.js'
import type { Commit, Config, StoreApi } from '../types.js'

/** What a middleware can say about the commits that one call of `set` leads to. */
export interface Context extends Partial<Pick<Commit<unknown>, 'origin' | 'action'>> {
  /** The keys from the root to the slice that made the change. */
  scope?: string[]
  /** Made by a hydration callback, and so no step to undo. */
  automatic?: boolean
}

/** A commit with the fields that only Stapel's own packages read. */
export interface FullCommit<T> extends Commit<T>, Pick<Context, 'scope' | 'automatic'> {
  /** Kept by `actionName`, so that the call stack is read once for all observers. */
  name?: string
  /** For a batch: the action that made its first change. */
  firstCaller?: string
}

/** Enough of a commit to apply it again to another state. */
export type Change = Pick<Commit<unknown>, 'update' | 'replace' | 'previous'>

/** Takes hold of something outside the store, and returns its release. It must not call `set`. */
export type Effect = () => (() => void) | void

/** The inside of a store, shared by its middleware so that none has to import another. */
export interface Channel<T = unknown> {
  /** Assigning to this changes the state without a commit. */
  state: T
  /** Filled in when the config function returns, unless a middleware that hydrates did so first. */
  initial?: T
  /** The outermost config function. Present once the store exists. */
  config?: Config<T>
  /** Called once, at the end of `createStore`. `whenCreated` owns it. */
  created?(): void
  /** On the channel of a mounted slice: the store that the outermost `slices` belongs to. */
  root?: StoreApi<unknown>
  /** The first name that a middleware was given, for messages. */
  name?: string
  /** Laid over each commit while it is set. Subscribers never run under it. */
  context?: Context
  /** Called with each commit, in order, inside its `set` and before any listener. */
  observers: Set<(commit: FullCommit<T>) => void>
  effects?: Effect[]
  /** Present while the effects are running. */
  cleanups?: ReturnType<Effect>[]
  /**
   * Combines a state, or a slice of it, with `value`, which is what `update` came to.
   * Returning `state` means no change. Middleware may wrap it.
   */
  merge(state: unknown, value: unknown, replace?: boolean, update?: unknown): unknown
  /** Delivers a commit to the observers, then to the listeners. */
  publish(commit: FullCommit<T>): void
  /** From persist: each saves what is pending, when the store's owner lets go of it. Never throws. */
  savers?: (() => void)[]
  /** From `nameBatches`: the action on the call stack that is making a commit. */
  callerOf?(commit: FullCommit<T>): string | undefined
  /** From immer: turns a recipe into an updater that takes and returns plain state. */
  draft?(recipe: (draft: never) => unknown): (state: never) => unknown
  /** From persist, while it replays early changes: the part of a plain value that may apply. */
  guard?(state: unknown, change: Change): unknown
  /** From persist, while it hydrates: a slice turns down its part of the record, which is then backed up. */
  refuse?(cause: Error): void
  /** Set by `computed`: getters in the state stay live. */
  computed?: boolean
  /** From `tracked`: a collection for hooks that leaves out the selectors a change cannot affect. */
  track?<S extends Watched>(): Selections<S>
  /** The store exists only to yield fresh initial state, so middleware must touch nothing outside it. */
  scratch?: boolean
}

/**
 * Where the channel hangs. It sits on two of the store's functions and not on the store, so that
 * it survives `{ ...api }` and a middleware that replaces one of them, and adds no key to the api.
 */
export const CHANNEL: unique symbol = /* @__PURE__ */ Symbol.for('stapel')

export type Carrier<T> = (() => T) & { [CHANNEL]?: Channel<T> }

type Readable<T> = Pick<StoreApi<T>, 'getState' | 'getInitialState'>

/** The channel of a store or bound hook; undefined for a store of another library. */
export const findChannel = <T>(api: Readable<T>): Channel<T> | undefined =>
  (api.getState as Carrier<T>)?.[CHANNEL] || (api.getInitialState as Carrier<T>)?.[CHANNEL]

/** The channel of a store that has to be Stapel's. */
export function channelOf<T>(api: Readable<T>): Channel<T> {
  if (DEV && !findChannel(api ?? {})) {
    throw new TypeError(
      "[stapel] Expected a Stapel store. Pass what Stapel's create or createStore returned; in a middleware, pass all of (set, get, api) on to the config function.",
    )
  }
  return findChannel(api)!
}

/** The channel of the whole store, given it or one of its mounted slices. */
export const rootChannelOf = <T>(api: Readable<T>): Channel =>
  channelOf<unknown>(channelOf(api).root ?? api)

/**
 * Runs `change` so that its commits carry `context`. Arguments of `set` would not do: they pass
 * through other people's wrappers, which may drop them.
 */
export function withContext<T>(channel: Channel<T>, context: Context, change: () => void): void {
  const outer = channel.context
  channel.context = { ...outer, ...context }
  try {
    change()
  } finally {
    channel.context = outer
  }
}

/** What `state` would become under `change`. Commits nothing. */
export function replay<T, S>(channel: Channel<T>, state: S, change: Change): S {
  const { update, replace } = change
  const value =
    typeof update === 'function'
      ? update(state)
      : channel.guard
        ? channel.guard(state, change)
        : update
  return channel.merge(state, value, replace, update) as S
}
