import { CHANNEL, type Channel, type ReadHook } from '@stapel/core/internal'

/** Runs `run`, and tells `onRead` of each store whose `getState` or `get` it calls. */
export function noticingReads<R>(onRead: (channel: Channel) => void, run: () => R): R {
  const listener = globalThis as ReadHook
  const outer = listener[CHANNEL]
  listener[CHANNEL] = onRead
  try {
    return run()
  } finally {
    listener[CHANNEL] = outer
  }
}
