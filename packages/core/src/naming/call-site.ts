// The part of naming that has to run inside `set`. It is small, so that the rest can be loaded later.
import { rootChannel, type Channel } from '../store/channel.js'

/** A call stack. The engine formats it only when it is read, which is most of the cost. */
export type CallSite = Pick<Error, 'stack'>

// Each middleware puts a few frames between an action and the store.
const MAX_FRAMES = 200

export function captureSite(): CallSite {
  const limit: unknown = Error.stackTraceLimit
  // Reflect does not throw where the built-ins are frozen. Firefox may have no such limit.
  const setLimit = (frames: unknown): unknown =>
    limit !== undefined && Reflect.set(Error, 'stackTraceLimit', frames)
  setLimit(MAX_FRAMES)
  const site = Error()
  setLimit(limit)
  return site
}

/** A batch commits when its actions have left the call stack. This has it note the first in time. */
export function nameBatches<T>(channel: Channel<T>): void {
  rootChannel(channel).slots.captureSite = captureSite
}
