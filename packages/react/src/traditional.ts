import { bindStore, type Source } from './create.js'
import type { CreateWithEqualityFn, Equality } from './types.js'
import { useStore } from './use-store.js'

type UseStore = (...args: unknown[]) => unknown

const neverStale = (): boolean => false

/**
 * `useStore`, except that a selector which stays the same function runs only when the state changes.
 *
 * @example
 * const point = useStoreWithEqualityFn(store, (state) => [state.x, state.y], shallow)
 */
export const useStoreWithEqualityFn = function useStoreWithEqualityFn(
  api: unknown,
  selector?: unknown,
  equal?: unknown,
) {
  return (useStore as UseStore)(api, selector, equal, neverStale)
} as typeof useStore

const bind = (source: Source, defaultEqual?: Equality<unknown>): unknown =>
  bindStore(source, defaultEqual, useStoreWithEqualityFn)

/**
 * `create` with a default equality function for the hook, which reads as `useStoreWithEqualityFn` does.
 *
 * @example
 * const usePoint = createWithEqualityFn(() => ({ x: 0, y: 0 }), shallow)
 */
export const createWithEqualityFn = ((source?: Source, defaultEqual?: Equality<unknown>) =>
  source ? bind(source, defaultEqual) : bind) as CreateWithEqualityFn
