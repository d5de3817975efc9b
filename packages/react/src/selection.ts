import {
  CHANNEL,
  rootChannel,
  type Carrier,
  type ReadHook,
  type Watched,
} from '@stapel/core/internal'
import { createHub, select, type Hub } from './hub.js'
import type { ReadonlyStoreApi } from './types.js'

/** One selector of one component, with its last result and what `useSyncExternalStore` asks for. */
export interface Selection extends Watched {
  /** Whether `value` changed since React was last told. */
  changed: boolean
  /** Tells React to look at the value again. */
  wake: (() => void) | undefined
  api: ReadonlyStoreApi<unknown>
  subscribe(wake: () => void): () => void
  /** The value for the current state. */
  get(): unknown
}

// Versions for a value that is not of the current state. With no value at all, it is 0.
const OUTDATED = -1
const INITIAL = -2

/**
 * The value for the initial state, in a server render and in the render that hydrates it. Meanwhile
 * `get()` gives that state, as it did on the server, in the whole store that `api` belongs to. The
 * state itself stays, so that a `set` made meanwhile builds on the real one. Another store answers
 * as it is, since the server may have seen it filled as well.
 */
export function initialValue(api: ReadonlyStoreApi<unknown>, selection: Selection): unknown {
  const own = (api.getInitialState as Carrier<unknown>)[CHANNEL]
  // A slice that is as it began may still read the rest of its store.
  if (!own?.mount && api.getInitialState() === api.getState()) return selection.get()
  const hooks = globalThis as ReadHook
  const outer = hooks[CHANNEL]
  hooks[CHANNEL] = (channel) =>
    own && rootChannel(channel) === rootChannel(own) ? channel.initial : undefined
  try {
    return select(selection, INITIAL, api.getInitialState())
  } finally {
    hooks[CHANNEL] = outer
  }
}

/** The hub of each store that a hook has read. */
const hubs = /* @__PURE__ */ new WeakMap<object, Hub>()

/**
 * Makes a selection to succeed the one in `committed`, and puts it there once React commits it.
 * `recheck` is asked then whether the value is still right.
 */
export function createSelection(
  api: ReadonlyStoreApi<unknown>,
  committed: { current: Selection | undefined },
  selector: Selection['selector'],
  equal: Selection['equal'],
  recheck: typeof isStale,
): Selection {
  const last = committed.current
  const hub = hubs.get(api) ?? hubs.set(api, createHub(api)).get(api)!
  const selection: Selection = {
    selector,
    equal,
    // Inherited, so that an equal result keeps its identity under an inline selector.
    value: last?.value,
    version: last ? OUTDATED : 0,
    changed: false,
    wake: undefined,
    memory: last?.memory,
    api,
    // React subscribes only once a render is committed, so a discarded one leaves no trace.
    subscribe: (wake) => {
      const unfollow = hub.follow(selection)
      // An effect may have changed something else that the selector reads, and React is about to ask
      // again. Not if that is how the last value came about, or a clock would render without end.
      if (!committed.current?.changed && recheck(selection)) selection.version = OUTDATED
      committed.current = selection
      selection.wake = wake
      selection.changed = false
      return unfollow
    },
    get: () => hub.read(selection),
  }
  return selection
}

/**
 * Whether the selector now gives another result for the same state, because it reads something
 * else as well. If two runs disagree with each other too, it only builds a fresh object each time.
 */
export function isStale({ api, selector, equal = Object.is, get }: Selection): boolean {
  try {
    const next = selector(api.getState())
    return !equal(get(), next) && equal(next, selector(api.getState()))
  } catch {
    // React runs it again while rendering, unless a parent removes the component first.
    return true
  }
}
