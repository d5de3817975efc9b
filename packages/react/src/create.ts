import { createStore, type StoreApi } from '@stapel/core'
import type { Config } from '@stapel/core/internal'
import type { Create, CreateWithEqualityFn, Equality } from './types.js'
import { useStore, useStoreWithEqualityFn } from './use-store.js'

type Source = Config<unknown> | StoreApi<unknown>

/** `create`, for the hooks that `useRead` reads the store in. */
function creatorOf(useRead: typeof useStore): unknown {
  function bindStore(source: Source, defaultEqual?: Equality<unknown>): unknown {
    // `createStore` checks whatever is not a store. With no argument it would return its curried form.
    const api = (source as StoreApi<unknown>)?.getState
      ? (source as StoreApi<unknown>)
      : createStore()(source as Config<unknown>)
    const useBoundStore = (selector: (state: unknown) => unknown, equal = defaultEqual): unknown =>
      useRead(api, selector, equal)
    return Object.assign(useBoundStore, api)
  }
  return (source?: Source, defaultEqual?: Equality<unknown>) =>
    source ? bindStore(source, defaultEqual) : bindStore
}

/**
 * Creates a store and returns its hook, which also has the store's methods. Given an existing
 * store, returns a hook for it.
 *
 * @example
 * const useCounter = create<Counter>()((set) => ({
 *   count: 0,
 *   inc: () => set((state) => ({ count: state.count + 1 })),
 * }))
 * const count = useCounter((state) => state.count)
 */
// The cast adds the mutators, which exist in types only.
export const create = /* @__PURE__ */ creatorOf(useStore) as Create

/**
 * `create` with a default equality function for the hook.
 *
 * @example
 * const usePoint = createWithEqualityFn(() => ({ x: 0, y: 0 }), shallow)
 */
export const createWithEqualityFn = /* @__PURE__ */ creatorOf(
  useStoreWithEqualityFn,
) as CreateWithEqualityFn
