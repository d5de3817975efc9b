import type { ExtractState } from '@stapel/core'
import React from 'react'
import { createFieldView, type FieldView } from './field-view.js'
import type { ReadonlyStoreApi } from './types.js'
import { useStore } from './use-store.js'

/** Notices state functions that are called for a render: through `get`, they can read anything. */
interface Calls {
  /** The store and the view of the latest render. */
  latest?: { store: ReadonlyStoreApi<unknown>; view: FieldView }
  /** Whether that render is still under way. */
  rendering?: boolean
  /** A stand-in for a function, the same at every render. */
  wrap(fn: object): unknown
}

function watchCalls(): Calls {
  const standIns = new WeakMap<object, unknown>()
  const apply = (fn: object, receiver: unknown, args: unknown[]): unknown => {
    const { store, view } = calls.latest!
    const before = store.getState()
    if (calls.rendering) view.readAll()
    const result: unknown = Reflect.apply(fn as () => unknown, receiver, args)
    // A child that was handed the function may call it in a render of its own. That cannot be told
    // from an event handler, but an answer given with no change to the state can be from an action.
    const answered = result !== undefined && !(result instanceof Promise)
    if (answered && Object.is(store.getState(), before)) view.readAll()
    return result
  }
  const calls: Calls = {
    wrap: (fn) => standIns.get(fn) ?? standIns.set(fn, new Proxy(fn, { apply })).get(fn),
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
  const view = React.useMemo(() => createFieldView(state, calls.wrap), [state, calls])
  shown.view = view
  calls.latest = { store, view }
  calls.rendering = true
  // The earliest effect, so that actions called from other effects do not count.
  React.useInsertionEffect(() => {
    calls.rendering = false
  })
  return view.fields
}
