// Development only. How a middleware hands what it keeps beside the state to its successor.
import { channelOf, type Channel } from '../store/channel.js'

interface Heirloom<V = unknown> {
  /** What this middleware leaves to its successor. */
  own: V
  /** Runs before the state is carried over, for whatever would wipe it or the undo steps afterwards. */
  prepare?(previous: V): void
  /** Takes over from the predecessor, once the state has. `disposed` settles when that one has saved. */
  inherit(previous: V, disposed: Promise<void>): void
}

declare module '../store/channel.js' {
  interface Slots {
    heirlooms?: Map<string, Heirloom>
    /** On the root: an edit of its module may replace the store. */
    isHot?: boolean
    /** On the root: an edit has done so. */
    isReplaced?: boolean
  }
}

/** Has `heirloom` paired with the one under the same `key` in the store that this one replaces. */
export function onHotReload<T, V>(channel: Channel<T>, key: string, heirloom: Heirloom<V>): void {
  ;(channel.slots.heirlooms ??= new Map()).set(key, heirloom)
}

interface Succession {
  heirloom: Heirloom
  previous: unknown
}

/** Pairs the middleware on each slice of `fresh`, and then on itself, with that on `old`. */
export function successions(fresh: Channel, old: Channel): Succession[] {
  const inSlices = [...(fresh.slots.children ?? [])].flatMap(([key, slice]) => {
    const oldSlice = old.slots.children?.get(key)
    return oldSlice ? successions(channelOf(slice), channelOf(oldSlice)) : []
  })
  const own = [...(fresh.slots.heirlooms ?? [])].flatMap(([key, heirloom]) => {
    const left = old.slots.heirlooms?.get(key)
    return left ? [{ heirloom, previous: left.own }] : []
  })
  return [...inSlices, ...own]
}
