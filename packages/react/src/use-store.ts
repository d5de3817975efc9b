import type { ExtractState } from '@stapel/core'
import { describe, DEV } from '@stapel/core/internal'
import React from 'react'
import { createSelection, initialValue, isStale, type Selection } from './selection.js'
import type { Equality, ReadonlyStoreApi } from './types.js'

const identity = (state: unknown): unknown => state

/**
 * Reads a store in a component, and renders again when the selected value changes.
 *
 * @example
 * const count = useStore(counter, (state) => state.count)
 */
export function useStore<S extends ReadonlyStoreApi<unknown>>(api: S): ExtractState<S>
/** Reads part of a store. `equalityFn` decides what counts as unchanged; the default is `Object.is`. */
export function useStore<S extends ReadonlyStoreApi<unknown>, U>(
  api: S,
  selector: (state: ExtractState<S>) => U,
  equalityFn?: Equality<U>,
): U
export function useStore(
  api: ReadonlyStoreApi<unknown>,
  selector: Selection['selector'] = identity,
  equal?: Selection['equal'],
  // Asked at each render of a selector that stayed the same function, and when a new one is
  // committed. Not public.
  recheck = isStale,
): unknown {
  // Zustand 5 has no such argument, so its users' code may pass anything, such as a list of dependencies.
  if (typeof equal !== 'function') equal = undefined
  const committed = React.useRef<Selection | undefined>(undefined)
  let selection = committed.current
  if (
    !selection ||
    selection.api !== api ||
    selection.equal !== equal ||
    (selection.selector === selector ? recheck(selection) : !selection.watcher?.adopts(selector))
  ) {
    if (DEV) checkArguments(api, selector)
    selection = createSelection(api, committed, selector, equal, recheck)
  }
  // React does not keep the last function, so making it here spares each hook its memory.
  const value = React.useSyncExternalStore(selection.subscribe, selection.get, () =>
    initialValue(api, selection),
  )
  // eslint-disable-next-line react-hooks/rules-of-hooks -- the condition is the same at every render
  if (DEV) React.useDebugValue(value)
  return value
}

function checkArguments(api: ReadonlyStoreApi<unknown>, selector: unknown): void {
  if (typeof api?.getState !== 'function') {
    throw new TypeError(
      `[stapel] useStore() needs a store as its first argument, but got ${describe(api)}. If it comes from a context, check that the provider is above this component.`,
    )
  }
  if (typeof selector !== 'function') {
    throw new TypeError(
      `[stapel] A selector must be a function, but got ${describe(selector)}. Write (state) => state.count, or use useField(store, 'count').`,
    )
  }
}
