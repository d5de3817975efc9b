import type { Channel } from '../store/channel.js'
import { lifecycleOf } from '../store/lifecycle.js'
import { notePristine, notesFor } from '../reset/pristine.js'
import type { StoreApi } from '../types.js'

type Entry = WeakRef<StoreApi<unknown>>

// Global, so that stores made before `stapel/testing` loads, or by another copy of core, are found.
const REGISTRY: unique symbol = /* @__PURE__ */ Symbol.for('stapel.stores')

const entries = (): Set<Entry> =>
  ((globalThis as { [REGISTRY]?: Set<Entry> })[REGISTRY] ??= new Set())

// An app may keep a store's functions and drop the api object, which has to live as long as they do.
let anchors: WeakMap<object, object> | undefined
let finalizer: FinalizationRegistry<Entry> | undefined

/** Prepares a store for `resetAllStores`, without keeping it alive. Development only. */
export function register<T>(api: StoreApi<T>, channel: Channel<T>): void {
  // Its phase also tells `resetAllStores` whether the store's owner has let it go.
  if (lifecycleOf(channel).phase === 'scratch') return
  notePristine(channel.initial, notesFor('development'))
  if (typeof FinalizationRegistry === 'undefined') return
  anchors ??= new WeakMap()
  finalizer ??= new FinalizationRegistry((dead) => entries().delete(dead))
  const entry = new WeakRef(api as StoreApi<unknown>)
  anchors.set(channel, api)
  entries().add(entry)
  finalizer.register(api, entry)
}

/** Every store made outside production that is still reachable, oldest first. */
export const liveStores = (): StoreApi<unknown>[] =>
  [...entries()].flatMap((entry) => entry.deref() ?? [])
