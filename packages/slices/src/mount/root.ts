import type { CommitOrigin, StoreApi } from '@stapel/core'
import { channelOf } from '@stapel/core/internal'

/**
 * The whole store, given the third argument of a slice's config function or of `.actions`. `Root`
 * names the part of its state that the slice needs. A slice that is not mounted is its own root.
 *
 * @example
 * cart.actions((set, get, store) => ({
 *   checkout: () => pay(rootOf<{ auth: Auth }>(store).getState().auth.token, get().items),
 * }))
 */
export function rootOf<Root>(
  store: Pick<StoreApi<unknown>, 'getState' | 'getInitialState'>,
): StoreApi<Root> {
  return (channelOf(store).mount?.store ?? store) as StoreApi<Root>
}

/** Whether a change with this origin was read from a storage. */
export const isStored = (origin: CommitOrigin): boolean =>
  origin === 'hydration' || origin === 'sync'
