import { channelOf, rootChannelOf } from '../store/channel.js'
import { storeLabel } from '../checks.js'
import { DEV } from '../environment.js'
import { commitReset, freshState } from './fresh-state.js'
import { asWritten } from './restore.js'
import type { StoreApi } from '../types.js'

/**
 * Gives a store fresh initial state, as one ordinary change named "reset". It runs the config
 * function again, so an initial Map that was mutated is new. Actions keep their identity.
 *
 * @example
 * const logOut = () => resetStore(useCart)
 */
export function resetStore<T>(store: StoreApi<T>): void {
  const { name } = channelOf(store)
  if (!rootChannelOf(store).config) {
    throw new Error(
      `[stapel] resetStore() cannot reset ${storeLabel(name)} while it is still being created. Call it from an action.`,
    )
  }
  let state = freshState(store)
  if (DEV) {
    const fresh = state
    state = asWritten(fresh)
    if (state !== fresh) {
      console.warn(
        `[stapel] The initial state of ${storeLabel(name)} holds a shared object that was mutated. resetStore() undid that, but cannot in production. Create the object inside the config function, or pass it to combine().`,
      )
    }
  }
  commitReset(store, state)
}
