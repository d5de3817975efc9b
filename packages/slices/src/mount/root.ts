import type { CommitOrigin, StoreApi } from '@stapel/core'
import { channelOf, type Channel } from '@stapel/core/internal'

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
  return (channelOf(store).root ?? store) as StoreApi<Root>
}

/** The origin of the change being merged. A slice hands its context up, so the root has it. */
export function currentOrigin(channel: Channel): CommitOrigin {
  const { root } = channel
  return channel.context?.origin ?? (root && channelOf(root).context?.origin) ?? 'program'
}

/** Whether a change with this origin was read from a storage. */
export const isStored = (origin: CommitOrigin): boolean =>
  origin === 'hydration' || origin === 'sync'
