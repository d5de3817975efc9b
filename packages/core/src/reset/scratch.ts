// A scratch store runs a config function only for the state that it returns.
import { channelOf } from '../store/channel.js'
import { lifecycleOf } from '../store/lifecycle.js'
import { buildStore } from '../store/store.js'
import type { Config, LooseSet, StoreApi } from '../types.js'

export const buildScratch = <T>(config: Config<T>): StoreApi<T> =>
  buildStore((set, get, api) => {
    const channel = channelOf(api)
    const setState: LooseSet = (...args) => (channel.slots.redirect ?? (set as LooseSet))(...args)
    lifecycleOf(channel).phase = 'scratch'
    api.setState = setState
    return config(setState, get, api)
  })

/** Has the `set`, `get` and `api` of a scratch store, and of each of its slices, lead to the real ones. */
export function linkScratch<T>(scratch: StoreApi<T>, store: StoreApi<T>): void {
  const channel = channelOf(scratch)
  const realChildren = channelOf(store).slots.children
  channel.slots.children?.forEach((child, key) => {
    if (realChildren?.has(key)) linkScratch(child, realChildren.get(key)!)
  })
  channel.slots.redirect = (...args) => (store.setState as LooseSet)(...args)
  Object.defineProperty(channel, 'state', { get: store.getState })
  Object.assign(scratch, store)
}
