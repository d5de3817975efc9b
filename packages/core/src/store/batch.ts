import { rootChannelOf, replay, type Channel, type FullCommit } from './channel.js'
import type { StoreApi } from '../types.js'

/** One commit for a run of them, replayable like any other. */
function join<T>(channel: Channel<T>, parts: FullCommit<T>[]): FullCommit<T> {
  const first = parts[0]!
  if (parts.length === 1) return first
  const { action, scope } = parts.find((part) => part.action) ?? first
  return {
    state: parts[parts.length - 1]!.state,
    previous: first.previous,
    update: (state: T) => parts.reduce((next, part) => replay(channel, next, part), state),
    replace: true,
    origin: first.origin,
    action,
    scope,
    firstCaller: first.firstCaller,
    automatic: first.automatic,
  }
}

/**
 * Runs `change` and reports its updates as one: one notification, one write, one undo step.
 * `getState` is current throughout. Only updates made before `change` returns are joined, and
 * those made before it throws are kept.
 *
 * @example
 * batch(store, () => items.forEach(store.getState().add))
 */
export function batch<T, R>(
  store: Pick<StoreApi<T>, 'getState' | 'getInitialState'>,
  change: () => R,
): R {
  const channel = rootChannelOf(store)
  const { publish } = channel
  let parts: FullCommit<unknown>[] = []

  const flush = (): void => {
    const run = parts
    parts = []
    if (run.length) publish(join(channel, run))
  }
  // Under this key, by which `actionName` finds its way in the call stack.
  const collector: Pick<Channel, 'publish'> = {
    publish(commit) {
      if (commit.origin === 'program') {
        if (!parts.length) commit.firstCaller ??= channel.callerOf?.(commit)
        parts.push(commit)
      } else {
        // Observers treat a hydration or an undo differently, so it cannot hide in the batch.
        flush()
        publish(commit)
      }
    },
  }
  channel.publish = collector.publish
  try {
    return change()
  } finally {
    channel.publish = publish
    flush()
  }
}
