import type { ExtractState } from '@stapel/core'
import { describe, DEV } from '@stapel/core/internal'
import React from 'react'
import type { Equality, ReadonlyStoreApi } from './types.js'
import { useOwnedStore, type Peers } from './use-owned-store.js'
import { useStore } from './use-store.js'

/** What `createStoreContext` returns, for a store `S` made from props `P`. */
export interface StoreContext<S, P> {
  /** Makes a store from its first props, and releases it on unmount. Change its `key` for a new one. */
  Provider: (props: P & { children?: React.ReactNode }) => React.ReactElement
  /** Reads the store of the nearest provider, whole or through a selector. */
  useStore: {
    (): ExtractState<S>
    <U>(selector: (state: ExtractState<S>) => U, equalityFn?: Equality<U>): U
  }
  /** The store of the nearest provider. Its changes render nothing. */
  useStoreApi: () => S
}

/** The options of `createStoreContext`. */
export interface StoreContextOptions {
  /** Names the context in errors and in React DevTools. Default: "Store". */
  name?: string
}

/**
 * Gives each provider a store of its own, made from its props, so that a server keeps no state
 * between requests.
 *
 * @example
 * const Counter = createStoreContext(({ start }: { start: number }) =>
 *   createStore(() => ({ count: start })),
 * )
 * const page = <Counter.Provider start={5}>{children}</Counter.Provider>
 * const count = Counter.useStore((state) => state.count)
 */
export function createStoreContext<S extends ReadonlyStoreApi<unknown>, P = unknown>(
  factory: (props: P) => S,
  { name = 'Store' }: StoreContextOptions = {},
): StoreContext<S, P> {
  if (DEV) {
    if (typeof factory !== 'function' || 'getState' in factory) {
      throw wrongFactory(
        name,
        `got ${(factory as unknown as S)?.getState ? 'a store' : describe(factory)}`,
      )
    }
  }
  const Context = React.createContext<S | undefined>(undefined)
  Context.displayName = name
  const peers: Peers = new Set()

  function Provider({
    children,
    ...props
  }: P & { children?: React.ReactNode }): React.ReactElement {
    const value = useOwnedStore(() => {
      const store = factory(props as P)
      if (DEV && !store?.getState) {
        throw wrongFactory(name, `its function returned ${describe(store)}`)
      }
      return store
    }, peers)
    return React.createElement(Context.Provider, { value }, children)
  }

  function useStoreApi(): S {
    const store = React.useContext(Context)
    if (store) return store
    throw new Error(
      `[stapel] A hook of the "${name}" context was called outside its Provider. Render the Provider from the same createStoreContext() above this component.`,
    )
  }

  function useContextStore<U>(selector?: (state: ExtractState<S>) => U, equal?: Equality<U>): U {
    return useStore(useStoreApi(), selector!, equal)
  }

  return { Provider, useStore: useContextStore, useStoreApi }
}

const wrongFactory = (name: string, problem: string): TypeError =>
  new TypeError(
    `[stapel] createStoreContext() needs a function that returns a new store for "${name}", but ${problem}. Write createStoreContext((props) => createStore(() => ({ count: 0 }))).`,
  )
