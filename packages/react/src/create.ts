import type { StoreApi } from '@stapel/core'
import { buildStore, type Config } from '@stapel/core/internal'
import type { Create, Equality } from './types.js'
import { useStore } from './use-store.js'

export type Source = Config<unknown> | StoreApi<unknown>

export function bindStore(
  source: Source,
  defaultEqual?: Equality<unknown>,
  useRead: typeof useStore = useStore,
): unknown {
  // The kernel checks whatever is not a store.
  const api = (source as StoreApi<unknown>)?.getState
    ? (source as StoreApi<unknown>)
    : buildStore(source as Config<unknown>)
  const useBoundStore = (selector: (state: unknown) => unknown, equal = defaultEqual): unknown =>
    useRead(api, selector, equal)
  return Object.assign(useBoundStore, api)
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
export const create = ((source?: Source, defaultEqual?: Equality<unknown>) =>
  source ? bindStore(source, defaultEqual) : bindStore) as Create
