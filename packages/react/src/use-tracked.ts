import type { ExtractState } from '@stapel/core'
import { findChannel, isPlainObject, storedAt, watchRevisions } from '@stapel/core/internal'
import React from 'react'
import { createFieldView, type FieldView } from './field-view.js'
import { createSelection, initialValue, isStale } from './selection.js'
import type { ReadonlyStoreApi } from './types.js'
import { useStore } from './use-store.js'

/** Notices state functions that are called for a render: through `get`, they can read anything. */
interface Calls {
  /** The store, its state and the view of the latest render. */
  latest?: { store: ReadonlyStoreApi<unknown>; state: unknown; view: FieldView }
  /** Whether that render is still under way. */
  rendering?: boolean
  /** A stand-in for a function or a group of them, the same at every render. Data stays as it is. */
  wrap(value: object): unknown
}

/** Whether `value` is a group of functions, such as `actions: { add, find }`. */
function isGroup(value: object): value is Record<string, object> {
  const keys = isPlainObject(value) ? Object.keys(value) : []
  return keys.length > 0 && keys.every((key) => typeof storedAt(value, key) === 'function')
}

/** Runs `call` like a selector in a server render or in its hydration: `get()` gives the initial state. */
const callInitially = (store: ReadonlyStoreApi<unknown>, call: () => unknown): unknown =>
  initialValue(store, createSelection(store, { current: undefined }, call, undefined, isStale))

function watchCalls(): Calls {
  const standIns = new WeakMap<object, unknown>()
  const apply = (fn: object, receiver: unknown, args: unknown[]): unknown => {
    const { store, state, view } = calls.latest!
    const before = store.getState()
    if (calls.rendering) view.readAll()
    // Only on the server and in hydration does a render show the initial state of a store that has left it.
    const isBehind = calls.rendering && state !== before && state === store.getInitialState()
    const call = (): unknown => Reflect.apply(fn as () => unknown, receiver, args)
    let result: unknown
    try {
      return (result = isBehind ? callInitially(store, call) : call())
    } finally {
      // A child that was handed the function may call it in a render of its own, and show whatever
      // comes of it, `undefined` and an error too. That cannot be told from a call in an event
      // handler, but an action can be told from a query: it changes the state, or goes on later.
      const isAction = result instanceof Promise || !Object.is(store.getState(), before)
      if (!isAction) view.readAll()
    }
  }
  const standInFor = (value: object): unknown => {
    if (typeof value === 'function') return new Proxy(value, { apply })
    if (!isGroup(value)) return value
    return Object.fromEntries(Object.entries(value).map(([key, fn]) => [key, calls.wrap(fn)]))
  }
  const calls: Calls = {
    wrap: (value) => standIns.get(value) ?? standIns.set(value, standInFor(value)).get(value),
  }
  return calls
}

/**
 * Reads a store with no selector, and renders again only when a field that the component read has
 * changed. Fields are the top-level keys of the state. Works on any store.
 *
 * @example
 * const { name, rename } = useTracked(useProfile)
 */
export function useTracked<S extends ReadonlyStoreApi<unknown>>(store: S): ExtractState<S>
export function useTracked(store: ReadonlyStoreApi<unknown>): unknown {
  const [calls] = React.useState(watchCalls)
  // Empty while the store is being read, so that each render starts from the current state.
  const shown: { view?: FieldView } = {}
  const state = useStore(
    store,
    (current) => current,
    (_, next) => !!shown.view?.moveTo(next),
  )
  const view = React.useMemo(() => {
    const channel = findChannel(store)
    if (channel) watchRevisions(channel)
    return createFieldView(state, calls.wrap, !!channel)
  }, [store, state, calls])
  shown.view = view
  calls.latest = { store, state, view }
  calls.rendering = true
  // The earliest effect, so that actions called from other effects do not count.
  React.useInsertionEffect(() => {
    calls.rendering = false
  })
  return view.fields
}
