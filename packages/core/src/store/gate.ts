import { rootChannel, type Channel } from './channel.js'
import type { FullCommit } from './commit.js'

/** Stands between `set` and the subscribers: it collects commits for a batch, or mutes them. */
export interface Gate {
  /** Takes a commit in place of the channel's own `publish`. */
  publish(commit: FullCommit<unknown>): void
  /** Passes on what it holds. A gate without it drops every commit. */
  flush?(): void
}

/** Has a batch under way report the changes that it holds. */
export const flushBatch = <T>(channel: Channel<T>): void => rootChannel(channel).gate?.flush?.()

/** Whether what happens to the store now is for nobody to hear. */
export function isMuted<T>(channel: Channel<T>): boolean {
  const { gate } = rootChannel(channel)
  return !!gate && !gate.flush
}

/** Runs `work` so that no subscriber hears of the changes that it makes. */
export function muted<T, R>(channel: Channel<T>, work: () => R): R {
  const root = rootChannel(channel)
  const { gate } = root
  root.gate = { publish() {} }
  try {
    return work()
  } finally {
    root.gate = gate
  }
}
