import type { ExtractState } from '@stapel/core'
import React from 'react'
import { createFieldView, type FieldView } from './field-view.js'
import type { ReadonlyStoreApi } from './types.js'
import { useStore } from './use-store.js'

/** Notices state functions that are called during a render: through `get`, they can read anything. */
interface Calls {
  /** The view of the render under way. */
  rendering: FieldView | undefined
  /** A stand-in for a function, the same at every render. */
  wrap(fn: object): unknown
}

function watchCalls(): Calls {
  const standIns = new WeakMap<object, unknown>()
  const apply = (fn: object, receiver: unknown, args: unknown[]): unknown => {
    calls.rendering?.readAll()
    return Reflect.apply(fn as () => unknown, receiver, args)
  }
  const calls: Calls = {
    rendering: undefined,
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
  shown.view = calls.rendering = view
  // The earliest effect, so that actions called from other effects do not count.
  React.useInsertionEffect(() => {
    calls.rendering = undefined
  })
  return view.fields
}
