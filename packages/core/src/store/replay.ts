import { CHANNEL, rootChannel, type Channel, type ReadHook } from './channel.js'
import type { Change } from './commit.js'
import { isMuted, muted } from './gate.js'
import { merge } from './merge.js'

/** What `state` would become under `change`. Commits nothing. */
export function replay<T, S>(channel: Channel<T>, state: S, change: Change): S {
  const { update, replace } = change
  const screen = channel.context?.screen
  const isLive = Object.is(state, channel.state) && !isMuted(channel)
  const value =
    typeof update === 'function' ? update(state) : screen ? screen(state, change) : update
  // As in `set`, a change that the updater itself made to the live state is kept.
  const previous = isLive ? channel.state : state
  return (channel.stages?.run ?? merge)(previous, value, replace, update, channel.initial) as S
}

/**
 * `replay` for an updater that may not be pure. Its `get()` agrees with its argument, and a `set`
 * that it calls is dropped, since that one was recorded in its own right.
 */
export function rerun<T, S>(channel: Channel<T>, state: S, change: Change): S {
  const root = rootChannel(channel)
  const live = root.state
  return muted(root, () => {
    try {
      channel.state = state as unknown as T
      return replay(channel, state, change)
    } finally {
      root.state = live
    }
  })
}

/** Runs `read` while `get()` and `getState()` of the store on `root` return `standIn`. */
export function withState<R>(root: Channel, standIn: unknown, read: () => R): R {
  const { state } = root
  const hooks = globalThis as ReadHook
  const hook = hooks[CHANNEL]
  // It still hears of reads, but no longer answers them.
  if (hook) hooks[CHANNEL] = (channel) => void hook(channel)
  root.state = standIn
  try {
    return read()
  } finally {
    if (hook) hooks[CHANNEL] = hook
    // Unless `read` called `set`.
    if (root.state === standIn) root.state = state
  }
}
