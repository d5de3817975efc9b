import { channelOf } from '../store/channel.js'
import { checkConfig, storeLabel } from '../checks.js'
import { DEV } from '../environment.js'
import type { Config, Mutators, StateCreator } from '../types.js'

/**
 * Makes `set` throw on the server, where a module-level store is shared between requests.
 *
 * @example
 * create(unstable_ssrSafe(() => ({ user: null })))
 */
export function unstable_ssrSafe<
  T extends object,
  U extends object,
  Outer extends Mutators = [],
  Inner extends Mutators = [],
>(config: StateCreator<T, Outer, Inner, U>, isSSR?: boolean): StateCreator<T, Outer, Inner, U>
export function unstable_ssrSafe<T>(
  config: Config<T>,
  isSSR: boolean = typeof window === 'undefined',
): Config<T> {
  if (DEV) checkConfig('unstable_ssrSafe', config)
  if (!isSSR) return config
  return (_set, get, api) => {
    api.setState = () => {
      throw new Error(
        `[stapel] Cannot set state of ${storeLabel(channelOf(api).name)} in SSR: requests would share it. Make a store per request with createStoreContext.`,
      )
    }
    return config(api.setState, get, api)
  }
}
