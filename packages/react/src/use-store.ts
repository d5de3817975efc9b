import type { ExtractState } from '@stapel/core'
import { describe, DEV } from '@stapel/core/internal'
import React from 'react'
import { hubOf, type Selection } from './hub.js'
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
): unknown {
  const committed = React.useRef<Selection | undefined>(undefined)
  let selection = committed.current
  if (
    !selection ||
    selection.selector !== selector ||
    selection.api !== api ||
    selection.equal !== equal
  ) {
    if (DEV) checkArguments(api, selector)
    selection = hubOf(api)(committed, selector, equal)
  }
  const value = React.useSyncExternalStore(selection.subscribe, selection.get, selection.initial)
  React.useDebugValue(value)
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
