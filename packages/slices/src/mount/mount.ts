import type { StoreApi } from '@stapel/core'
import {
  CHANNEL,
  isPlainObject,
  markPlain,
  replay,
  withContext,
  type Carrier,
  type Change,
  type Channel,
  type Config,
  type Context,
  type LooseSet,
} from '@stapel/core/internal'
import { computed } from '@stapel/track'
import { narrow, notify, type Lifted } from './forward.js'
import { createRepair, type Repair } from './repair.js'
import { partOf, scopeChannel, type Place } from './scoped-channel.js'

/** A slice in a store. */
export interface Mount {
  key: string
  api: StoreApi<unknown>
  channel: Channel
  repair: Repair
}

const NOTHING = {}

const hasGetters = (state: unknown): boolean =>
  isPlainObject(state) &&
  Object.keys(state).some((key) => Object.getOwnPropertyDescriptor(state, key)!.get)

/** Runs `config` as a store of its own, whose state is kept under one key of its parent's. */
export function mount(
  place: Place,
  config: Config<unknown>,
  parentSet: LooseSet,
  parentApi: StoreApi<unknown>,
): Mount {
  const { parent, key, building } = place
  const channel = scopeChannel(place, config)
  const lifted: Lifted = new WeakMap()
  // The result of the slice's own latest update, which needs no repair on its way up.
  let produced: unknown = NOTHING

  /** The updater of the parent that makes `change` to the slice, now and in any replay. */
  const lift = (change: Change, context?: Context) => (whole: unknown) => {
    const before = partOf(whole, key, channel.state)
    // An updater may call `set`, and that change is not this slice's.
    withContext(parent, { scope: undefined }, () => {
      const apply = (): unknown => (produced = replay(channel, before, change))
      if (context) withContext(channel, context, apply)
      else apply()
    })
    return Object.is(produced, before) ? whole : { [key]: produced }
  }

  const setState: LooseSet = (value, replace, action) => {
    const update = typeof value === 'function' ? (channel.draft?.(value as never) ?? value) : value
    const { state: previous, context } = channel
    const change = { update, replace, previous }
    if (building()) {
      const state = (channel.state = replay(channel, previous, change))
      if (Object.is(state, previous)) return
      return notify(channel, { ...change, state, action, origin: 'program', ...context })
    }
    const updater = markPlain(lift(change, context))
    lifted.set(updater, change)
    // The context moves up, where core hides it from subscribers.
    channel.context = undefined
    try {
      withContext(parent, { ...context, scope: [key, ...(context?.scope ?? [])] }, () =>
        parentSet(updater, false, action),
      )
    } finally {
      channel.context = context
    }
  }

  const getState: Carrier<unknown> = () => channel.state
  const getInitialState: Carrier<unknown> = () => channel.initial
  getState[CHANNEL] = getInitialState[CHANNEL] = channel
  const api: StoreApi<unknown> = {
    setState,
    getState,
    getInitialState,
    subscribe: (listener) =>
      parentApi.subscribe((whole, wholeBefore) => {
        const state = partOf(whole, key)
        const previous = partOf(wholeBefore, key, state)
        if (!Object.is(state, previous)) listener(state, previous)
      }),
  }

  let read: () => unknown = getState
  const get = Object.assign(() => read(), getState)
  channel.state = config(setState, get, api)
  if (!('initial' in channel)) channel.initial = channel.state
  // A `computed` around the store reaches only the top level, so these would freeze unnoticed.
  if (hasGetters(channel.initial)) {
    channel.state = computed((_set, getInGetter) => {
      read = getInGetter
      return channel.state
    })(setState, getState, api)
  }
  channel.name ??= key
  const repair = createRepair(channel, key, parent)

  parent.observers.add((commit) => {
    const own = channel.observers.size && narrow(parent, key, lifted, commit)
    if (own) notify(channel, own)
  })

  return {
    key,
    api,
    channel,
    repair(current, incoming, loading) {
      const own = produced
      produced = NOTHING
      return Object.is(incoming, own) ? incoming : repair(current, incoming, loading)
    },
  }
}
