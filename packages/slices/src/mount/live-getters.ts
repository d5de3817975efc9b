import { channelOf, isPlainObject, type Config } from '@stapel/core/internal'
import { computed } from '@stapel/track'

const hasGetters = (state: unknown): boolean =>
  isPlainObject(state) &&
  Object.keys(state).some((key) => Object.getOwnPropertyDescriptor(state, key)!.get)

/**
 * Applies `computed` if the state of `config` turns out to have getters. One around the whole store
 * reaches only the top level, so those of a slice would freeze unnoticed.
 */
export const withLiveGetters =
  (config: Config<unknown>): Config<unknown> =>
  (set, get, api) => {
    let read = get
    const state = config(
      set,
      Object.assign(() => read(), get),
      api,
    )
    if (!hasGetters(channelOf(api).initial ?? state)) return state
    return computed((_set, getInGetter) => {
      read = getInGetter
      return state
    })(set, get, api)
  }
