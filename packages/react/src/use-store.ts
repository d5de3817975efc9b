import type { ExtractState } from '@stapel/core'
import { describe, maybeDev } from '@stapel/core/internal'
import React from 'react'
import { hubOf, OUTDATED, type Selection } from './hub.js'
import type { Equality, ReadonlyStoreApi } from './types.js'

/** A selection with the three functions that `useSyncExternalStore` asks for. */
interface Binding extends Selection {
  api: ReadonlyStoreApi<unknown>
  subscribe(wake: () => void): () => void
  read(): unknown
  readInitial(): unknown
}

const identity = (state: unknown): unknown => state

function bind(
  committed: { current: Binding | undefined },
  api: ReadonlyStoreApi<unknown>,
  selector: Selection['selector'],
  equal: Selection['equal'],
): Binding {
  const hub = hubOf(api)
  const binding: Binding = {
    selector,
    equal,
    // Inherited, so that an equal result keeps its identity under an inline selector.
    value: committed.current?.value,
    version: committed.current ? OUTDATED : 0,
    changed: false,
    wake: undefined,
    api,
    // React subscribes only once a render is committed, so a discarded one leaves no trace.
    subscribe(wake) {
      committed.current = binding
      binding.wake = wake
      binding.changed = false
      return hub.watch(binding)
    },
    read: () => hub.read(binding),
    readInitial: () => hub.read(binding, true),
  }
  return binding
}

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
  const committed = React.useRef<Binding | undefined>(undefined)
  let binding = committed.current
  if (!binding || binding.selector !== selector || binding.api !== api || binding.equal !== equal) {
    if (maybeDev() && process.env.NODE_ENV !== 'production') checkArguments(api, selector)
    binding = bind(committed, api, selector, equal)
  }
  const value = React.useSyncExternalStore(binding.subscribe, binding.read, binding.readInitial)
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
