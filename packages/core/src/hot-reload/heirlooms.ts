// Development only. How a middleware hands what it keeps beside the state to its successor.
import { channelOf, type Channel } from '../store/channel.js'

interface Heirloom<V = unknown> {
  /** What this middleware leaves to its successor. */
  own: V
  /** Takes over from the predecessor, once the state has. `disposed` settles when that one has saved. */
  inherit(previous: V, disposed: Promise<void>): void
}

declare module '../store/channel.js' {
  interface Slots {
    heirlooms?: Map<string, Heirloom>
    /** On the root: an edit of its module may replace the store. */
    isHot?: boolean
  }
}

/** Has `heirloom` paired with the one under the same `key` in the store that this one replaces. */
export function onHotReload<T, V>(channel: Channel<T>, key: string, heirloom: Heirloom<V>): void {
  ;(channel.slots.heirlooms ??= new Map()).set(key, heirloom)
}

/** Lets the middleware on `fresh`, and on each of its slices, inherit from that on `old`. */
export function inherit(fresh: Channel, old: Channel, disposed: Promise<void>): void {
  fresh.slots.children?.forEach((slice, key) => {
    const oldSlice = old.slots.children?.get(key)
    if (oldSlice) inherit(channelOf(slice), channelOf(oldSlice), disposed)
  })
  fresh.slots.heirlooms?.forEach((heirloom, key) => {
    const previous = old.slots.heirlooms?.get(key)
    if (previous) heirloom.inherit(previous.own, disposed)
  })
}
