import {
  channelOf,
  DEV,
  hasOwn,
  isObject,
  isSettled,
  muted,
  nextState,
  stagesOf,
  whenCreated,
  type Channel,
  type Config,
  type LooseSet,
  type Transition,
} from '@stapel/core/internal'
import { checkMounts, checkMounted } from '../checks.js'
import type { AtOnce, Mountable, Mounted } from '../types.js'
import { mount, type Host, type MountedSlice } from './mount.js'
import { partOf } from './part.js'

const collect = (mounts: MountedSlice[], pick: (mounted: MountedSlice) => unknown): object =>
  Object.fromEntries(mounts.map((mounted) => [mounted.key, pick(mounted)]))

/** Lets each slice repair what a change from above does to it. None can be left out or removed. */
function admitSlices(mounts: MountedSlice[], transition: Transition): void {
  const { previous, value, replace } = transition
  if (!isObject(value) || value === previous) return
  for (const { key, repair, channel } of mounts) {
    const given = hasOwn(value, key)
    if (!given && !replace) continue
    const current = partOf(previous, key, channel.state)
    if (given && Object.is(value[key], current)) continue
    const next = given ? repair(current, value[key]) : current
    if (!given || next !== value[key])
      transition.value = { ...(transition.value as object), [key]: next }
  }
}

/** An update of the parent that sets a slice to itself may have mutated it, so the slice is told. */
function touchSlices(
  mounts: MountedSlice[],
  { channel: parent, previous, value }: Transition,
): void {
  for (const { key, channel } of mounts) {
    // An update that came up from a slice has been through that slice already.
    if (parent !== channel.mount!.parent || parent.context?.scope) return
    const { state } = channel
    const isSetAgain = value === previous || (partOf(value, key) === state && !isSettled(state))
    if (isSetAgain && channel.stages!.touched.length + (channel.slots.children?.size ?? 0))
      nextState(channel, state, state)
  }
}

/**
 * Keeps `getInitialState` at the defaults when a slice has hydrated itself. The config function may
 * have added keys around the slices, so the rest stays as it returned it.
 */
function keepDefaults(parent: Channel, mounts: MountedSlice[]): void {
  const hydrated = mounts.filter(
    ({ key, channel }) => !Object.is(partOf(parent.initial, key, channel.initial), channel.initial),
  )
  if (!hydrated.length) return
  const defaults = collect(hydrated, ({ channel }) => channel.initial)
  parent.initial = muted(parent, () => nextState(parent, parent.initial, defaults))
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
): AtOnce<Configs, Mounted<Configs>>
export function slices(configs: Record<string, Config<unknown>>): unknown {
  if (DEV) checkMounts(configs)
  const config: Config<unknown> = (set, _get, api) => {
    const parent = channelOf(api)
    const host: Host = { api, set: set as LooseSet, holdsSlices: false }
    const mounts = Object.entries(configs).map(([key, child]) => mount(host, key, child))
    if (DEV) mounts.forEach(checkMounted)
    const state = collect(mounts, ({ channel }) => channel.state)
    host.holdsSlices = true

    const stages = stagesOf(parent)
    stages.admit.push((transition) => admitSlices(mounts, transition))
    stages.touched.push((transition) => touchSlices(mounts, transition))
    whenCreated(parent, () => keepDefaults(parent, mounts))
    Object.assign(api, { slices: Object.fromEntries(parent.slots.children ?? []) })
    return state
  }
  return config
}
