import type { StoreApi } from '@stapel/core'
import {
  buildStore,
  channelOf,
  muted,
  nextState,
  stagesOf,
  withPure,
  type Channel,
  type Config,
  type LooseSet,
} from '@stapel/core/internal'
import { forwardCommits, subscribeToPart } from './forward.js'
import { createLift, type Lift } from './lift.js'
import { withLiveGetters } from './live-getters.js'
import { partOf } from './part.js'
import { createRepair, type Repair } from './repair.js'
import { rootOf } from './root.js'

/** The store or slice that slices are mounted in. */
export interface Host {
  api: StoreApi<unknown>
  set: LooseSet
  /** False while the slices are being made. Until then each keeps its own state. */
  holdsSlices: boolean
}

/** A slice in a store. */
export interface MountedSlice {
  key: string
  api: StoreApi<unknown>
  channel: Channel
  repair: Repair
}

/** Has the state of `channel` be a part of its parent's, and its context the same one. */
function shareWithParent(channel: Channel, host: Host): void {
  const { parent, key } = channel.mount!
  let own: unknown
  Object.defineProperties(channel, {
    state: {
      configurable: true,
      get: () => (host.holdsSlices ? partOf(parent.state, key, own) : own),
      set(state) {
        if (!host.holdsSlices) own = state
        else parent.state = muted(parent, () => nextState(parent, parent.state, { [key]: state }))
      },
    },
    context: { get: () => parent.context, set: (context) => (parent.context = context) },
  })
}

/** Runs `config` as a store of its own, whose state is kept under one key of its host's. */
export function mount(host: Host, key: string, config: Config<unknown>): MountedSlice {
  const parent = channelOf(host.api)
  const ownConfig = withLiveGetters(config)
  let lift!: Lift

  const api = buildStore((ownSet, get, api) => {
    const channel = channelOf(api)
    channel.mount = { parent, key, store: rootOf(host.api) }
    shareWithParent(channel, host)
    // The stages of its parents run for a slice, even if it has none of its own.
    stagesOf(channel)
    lift = createLift(channel, host.set)
    api.subscribe = subscribeToPart(host.api, key)
    api.setState = function setState(update, replace, action) {
      const next = channel.slots.redirect ?? (host.holdsSlices ? lift.set : (ownSet as LooseSet))
      return withPure(channel, update, replace, function setState(pure) {
        return next(pure, replace, action)
      })
    } satisfies LooseSet
    return ownConfig(api.setState, get, api)
  })

  const channel = channelOf(api)
  // What a reset of the slice runs again.
  channel.config = ownConfig
  channel.name ??= key
  ;(parent.slots.children ??= new Map()).set(key, api)
  forwardCommits(channel, lift.lifted)
  const repair = createRepair(channel)
  return {
    key,
    api,
    channel,
    repair: (current, incoming) => (lift.claims(incoming) ? incoming : repair(current, incoming)),
  }
}
