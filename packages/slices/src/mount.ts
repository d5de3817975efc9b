import type { StoreApi } from '@stapel/core'
import {
  CHANNEL,
  describe,
  isPlainObject,
  markPlain,
  maybeDev,
  replay,
  storeLabel,
  withContext,
  type Carrier,
  type Change,
  type Config,
  type Context,
  type LooseSet,
} from '@stapel/core/internal'
import { actionKeys, complete, type Shape } from './complete.js'
import { narrow, notify, type Lifted } from './forward.js'
import { currentOrigin, type ScopedChannel } from './root.js'
import { partOf, scopeChannel, type Place } from './scoped-channel.js'

/** A slice in a store. */
export interface Mount {
  key: string
  api: StoreApi<unknown>
  channel: ScopedChannel
  /** What the slice becomes when a change of its parent takes it from `current` to `incoming`. */
  adopt(current: unknown, incoming: unknown): unknown
}

const NOTHING = {}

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
  const shape: Shape = { defaults: undefined, actions: [] }
  // The result of the slice's own latest update, which needs no repair on its way up.
  let produced: unknown = NOTHING

  const lift = (change: Change, context?: Context) => (whole: unknown) => {
    let before = partOf(whole, key, channel.state)
    // Persist is replaying this change on stored data, which has no actions or derived values yet.
    if (parent.guard && before !== channel.state)
      before = repair(channel.state, before, 'hydration')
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

  const repair = (
    current: unknown,
    incoming: unknown,
    origin = currentOrigin(channel),
  ): unknown => {
    const needsObject = shape.actions.length || channel.computed
    if (needsObject && !isPlainObject(incoming) && isPlainObject(current)) {
      if (maybeDev() && process.env.NODE_ENV !== 'production') {
        console.warn(
          `[stapel/slices] The slice "${key}" of ${storeLabel(parent.name)} was kept as it is: it is an object, and cannot become ${describe(incoming)}. Set an object, or migrate the stored data to one.`,
        )
      }
      return current
    }
    return channel.merge(current, complete(shape, current, incoming, origin), true)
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

  channel.state = config(setState, getState, api)
  if (!('initial' in channel)) channel.initial = channel.state
  channel.name ??= key
  shape.defaults = channel.initial
  shape.actions = actionKeys(channel.initial)

  parent.observers.add((commit) => {
    const own = channel.observers.size && narrow(parent, key, lifted, commit)
    if (own) notify(channel, own)
  })

  return {
    key,
    api,
    channel,
    adopt(current, incoming) {
      const own = produced
      produced = NOTHING
      return Object.is(incoming, own) ? incoming : repair(current, incoming)
    },
  }
}
