import {
  channelOf,
  hasOwn,
  isObject,
  DEV,
  type Channel,
  type Config,
  type LooseSet,
} from '@stapel/core/internal'
import { checkMounts, checkMounted } from '../checks.js'
import { mount, type Mount } from './mount.js'
import { rootOf } from './root.js'
import { partOf } from './scoped-channel.js'
import type { Mountable, Mounted } from '../types.js'

/** Lets each slice repair what a change from above does to it, before that change is merged. */
function guardMounts(channel: Channel, mounts: Mount[]): void {
  const { merge } = channel
  channel.merge = (state, value, replace, update) => {
    let repaired = value
    if (isObject(value) && value !== state) {
      for (const { key, repair, api } of mounts) {
        const given = hasOwn(value, key)
        if (!given && !replace) continue
        const current = partOf(state, key, api.getState())
        if (given && Object.is(value[key], current)) continue
        const next = given ? repair(current, value[key], !!replace && !update) : current
        if (!given || next !== value[key]) repaired = { ...(repaired as object), [key]: next }
      }
    }
    return merge(state, repaired, replace, update)
  }
}

/**
 * Keeps `getInitialState` at the defaults when a slice has hydrated itself. The config function
 * may yet add keys around the slices, so the rest is taken from the state that the store starts in.
 */
function keepDefaults(channel: Channel, defaults: object): void {
  const { merge } = channel
  let known = channel.initial
  let first: unknown
  let initial: unknown
  channel.merge = (...args) => {
    first ??= channel.state
    return merge(...args)
  }
  Object.defineProperty(channel, 'initial', {
    configurable: true,
    get: () => {
      const overlay = (): object => ({ ...(known as object), ...defaults })
      first ??= channel.state
      return first ? (initial ??= merge(first, overlay())) : overlay()
    },
    set: (value) => (first ? (initial = value) : (known = value)),
  })
}

/**
 * Mounts slices, tasks and other config functions under names. Each gets a `set` and `get` of its
 * own, and is a store of its own at `store.slices[name]`. The result can be mounted in turn.
 *
 * @example
 * const useApp = create(slices({ cart, search, wishlist: persist(cart, { name: 'wishlist' }) }))
 * useApp.getState().cart.add(item)
 */
export function slices<Configs extends Record<string, Mountable>>(
  configs: Configs,
): Mounted<Configs>
export function slices(configs: Record<string, Config<unknown>>): unknown {
  if (DEV) checkMounts(configs)
  const config: Config<unknown> = (set, _get, api) => {
    const parent = channelOf(api)
    let building = true
    const place = { parent, root: rootOf(api), building: () => building }
    const mounts = Object.entries(configs).map(([key, child]) =>
      mount({ ...place, key }, child, set as LooseSet, api),
    )
    if (DEV) mounts.forEach(checkMounted)
    const collect = (pick: (mounted: Mount) => unknown): object =>
      Object.fromEntries(mounts.map((mounted) => [mounted.key, pick(mounted)]))

    const state = collect(({ channel }) => channel.state)
    if (mounts.some(({ channel }) => !Object.is(channel.state, channel.initial))) {
      const defaults = collect(({ channel }) => channel.initial)
      keepDefaults(parent, defaults)
    }
    guardMounts(parent, mounts)
    building = false
    const host = api as { slices?: object }
    host.slices = { ...host.slices, ...collect((mounted) => mounted.api) }
    return state
  }
  return config
}
