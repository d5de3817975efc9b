// The way up: an update of a slice becomes an update of its parent.
import {
  markPlain,
  replay,
  withContext,
  type Change,
  type Channel,
  type LooseSet,
} from '@stapel/core/internal'
import type { Lifted } from './forward.js'
import { partOf } from './part.js'

export interface Lift {
  /** Makes a change of the slice through the `set` of its parent. */
  set: LooseSet
  lifted: Lifted
  /** Whether `state` is the result of the slice's own latest update. It says so once. */
  claims(state: unknown): boolean
}

const NOTHING = {}

export function createLift(channel: Channel, parentSet: LooseSet): Lift {
  const { key, parent } = channel.mount!
  const lifted: Lifted = new WeakMap()
  let produced: unknown = NOTHING

  const set: LooseSet = (update, replace, action) => {
    const { state: previous, context } = channel
    const change: Change = { update, replace, previous }
    // An updater of the parent, so that it makes the same change in any replay.
    const updater = markPlain((whole: unknown) => {
      const before = partOf(whole, key, channel.state)
      const live = parent.state
      // The slice's updater may call `set`, and that change is not this slice's.
      produced = withContext(channel, { ...context, scope: undefined }, () =>
        replay(channel, before, change),
      )
      const current = whole === live ? parent.state : whole
      return Object.is(produced, partOf(current, key, before)) ? current : { [key]: produced }
    })
    lifted.set(updater, change)
    return withContext(channel, { scope: [key, ...(context?.scope ?? [])] }, () =>
      parentSet(updater, false, action),
    )
  }

  const claims = (state: unknown): boolean => {
    const own = produced
    produced = NOTHING
    return Object.is(state, own)
  }
  return { set, lifted, claims }
}
