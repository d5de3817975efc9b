import type { CallSite } from '../naming/call-site.js'
import type { Commit, CommitOrigin } from '../types.js'
import type { Channel } from './channel.js'

/** What a middleware can say about the commits that a piece of code leads to. */
export interface Context {
  origin?: CommitOrigin
  action?: Commit<unknown>['action']
  /** The keys from the root to the slice that made the change. */
  scope?: string[]
  /** Not the user's doing, like what a callback of loading sets, and so no step to undo. */
  automatic?: boolean
  /** Made by an error handler. Work that may fail the same way must not start because of it. */
  quiet?: boolean
  /** For a batch: the call stack of its first change, whose action has returned since. */
  firstSite?: CallSite
  /** In a replay, gives the update to apply in place of each recorded one that is no function. */
  screen?(state: unknown, change: Change): unknown
  /** While stored data is applied, hears of each part of it that is turned down. */
  refuse?(cause: Error): void
}

/** A commit as Stapel's own packages see it. */
export interface FullCommit<T> extends Omit<Commit<T>, 'name'> {
  /** The context that it was made under. */
  meta: Context | undefined
  /** The outermost commit that was being delivered when a subscriber made this one. */
  cause?: FullCommit<unknown>
  /** If a batch joined several commits into this one: those, as the root of the store made them. */
  parts?: FullCommit<unknown>[]
}

/** Enough of a commit to apply it again to another state. */
export type Change = Pick<Commit<unknown>, 'update' | 'replace' | 'previous'>

/**
 * Runs `change` so that its commits carry `context`, in the store and in all of its slices.
 * Arguments of `set` would not do: they pass through other people's wrappers, which may drop them.
 * Subscribers run outside any context.
 */
export function withContext<T, R>(channel: Channel<T>, context: Context, change: () => R): R {
  const outer = channel.context
  channel.context = { ...outer, ...context }
  try {
    return change()
  } finally {
    channel.context = outer
  }
}
