import type { StateCreator } from '@stapel/core'
import {
  channelOf,
  checkConfig,
  DEV,
  stagesOf,
  watchRevisions,
  whenCreated,
  type Channel,
  type Config,
  type Mutators,
} from '@stapel/core/internal'
import type { Memoise } from './evaluator.js'
import { createGetters, type Getters } from './getters.js'

declare module '@stapel/core/internal' {
  interface Slots {
    /** Present under `computed`. */
    getters?: Getters
  }
}

/** Whether `computed` keeps the getters of this store or slice live. */
export const isComputed = (channel: Channel): boolean => !!channel.slots.getters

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
    channel.slots.getters = getters

    stagesOf(channel).finish.push((transition) => {
      const { previous, value, next } = transition
      // A persist further in hydrates before the config function returns.
      if (!configured) getters.adopt(previous)
      transition.next = getters.restore(next, next !== value)
    })
    watchRevisions(channel)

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
