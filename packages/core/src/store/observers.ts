import type { Channel } from './channel.js'
import type { FullCommit } from './commit.js'
import { attempt } from './listeners.js'

/**
 * The members through which a commit reaches middleware, and then the listeners. An observer is
 * never called inside another: a commit that it makes waits until all have heard the one before.
 */
export function createObservers<T>(
  channel: Channel<T>,
): Pick<Channel<T>, 'observers' | 'toCommit' | 'publish'> {
  const { listeners } = channel
  const observers: Channel<T>['observers'] = new Set()
  const unobserved: FullCommit<T>[] = []
  let outermost: FullCommit<T> | undefined
  // How many commits in a row observers have answered.
  let rounds = 0

  return {
    observers,
    toCommit: (state, previous, update, replace, action) => ({
      state,
      meta: channel.context,
      action: channel.context?.action ?? action,
      origin: channel.context?.origin ?? 'program',
      previous,
      update,
      replace,
    }),
    // Action names find their way in the call stack by this key, and by the two calls that it makes.
    publish(commit) {
      listeners.enqueue(commit, rounds)
      commit.cause ??= outermost
      if (unobserved.push(commit) > 1) return

      const { context } = channel
      const errors: unknown[] = []
      outermost ??= commit
      channel.context = undefined
      // The loop also reaches what the observers add.
      for (const next of unobserved) {
        const { length } = unobserved
        for (const observer of observers) attempt(errors, observer, next)
        if (unobserved.length > length) rounds++
      }
      // Faster than a new array, or than setting the length.
      while (unobserved.pop());
      rounds = 0
      try {
        listeners.tell(errors)
      } finally {
        channel.context = context
        if (outermost === commit) outermost = undefined
      }
    },
  }
}
