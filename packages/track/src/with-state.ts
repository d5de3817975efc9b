import type { Channel } from '@stapel/core/internal'

/** Runs `read` while `get()` and `getState()` return `standIn`, so that it sees those reads too. */
export function withState<R>(channel: Channel, standIn: unknown, read: () => R): R {
  const { state } = channel
  channel.state = standIn
  try {
    return read()
  } finally {
    // Unless `read` called `set`.
    if (channel.state === standIn) channel.state = state
  }
}
