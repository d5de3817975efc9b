import type { StateCreator } from '@stapel/core'
import {
  channelOf,
  checkConfig,
  DEV,
  whenCreated,
  type Channel,
  type Config,
  type Mutators,
} from '@stapel/core/internal'
import { forEachSetAgain } from '../contents.js'
import { createGetters, type Memoise } from './getters.js'
import { doubt } from './revisions.js'

const memoisers = /* @__PURE__ */ new WeakMap<object, Memoise>()

/** The memoiser of the `computed` that gave its config function this `get`. */
export const memoiserOf = (get: () => unknown): Memoise => memoisers.get(get)!

/**
 * Keeps the getters in the state live. Each runs when it is read, and again only once a field that
 * it read has changed. Getters are not enumerable, so they are neither saved nor copied.
 *
 * @example
 * const useCart = create(computed(() => ({
 *   prices: [] as number[],
 *   get total() { return this.prices.reduce((sum, price) => sum + price, 0) },
 * })))
 */
export function computed<T, Outer extends Mutators = [], Inner extends Mutators = []>(
  config: StateCreator<T, Outer, Inner>,
): StateCreator<T, Outer, Inner>
/** Keeps getters live in the part `U` of a larger state `T`. */
export function computed<T, Outer extends Mutators = [], Inner extends Mutators = [], U = T>(
  config: StateCreator<T, Outer, Inner, U>,
): StateCreator<T, Outer, Inner, U>
export function computed<T>(config: Config<T>): Config<T> {
  if (DEV) checkConfig('computed', config)
  return (set, get, api) => {
    const channel = channelOf(api)
    const getters = createGetters(channel as Channel)
    let configured = false
    channel.computed = true

    const { merge } = channel
    channel.merge = (state, value, replace, update) => {
      // Mounted slices merge through this function too, and their states are not ours.
      const isOwn =
        state === channel.state || getters.isOn(state) || (configured && !('slices' in api))
      if (!isOwn) return merge(state, value, replace, update)
      // A persist further in hydrates before the config function returns.
      if (!configured) getters.adopt(state)
      const next = merge(state, value, replace, update)
      if (next === state) return next
      forEachSetAgain(state, value, doubt)
      return getters.restore(next, next !== value)
    }

    const getInGetter = Object.assign(() => (getters.receiver() as T | undefined) ?? get(), get)
    memoisers.set(getInGetter, getters.memoise)
    const returned = config(set, getInGetter, api)
    configured = true
    const { initial } = channel
    const initialHasGetters = getters.adopt(initial)
    getters.adopt(returned)
    const state = getters.restore(returned)
    if (initialHasGetters) channel.initial = initial === returned ? state : getters.restore(initial)

    // A config function further out may spread this state into its own, which drops the getters.
    whenCreated(channel, () => {
      for (const joined of [channel.initial, channel.state]) getters.restore(joined, true)
    })
    return state
  }
}
