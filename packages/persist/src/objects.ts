import { exactCopy, HAS_GETTERS, isObject } from '@stapel/core/internal'
import type { Options } from './types.js'

export type Fields = Record<string, unknown>

/** An object that is its keys: not an array, a Map or a Date. Every `set` asks, and `kindOf` makes a string. */
export const hasFields = (value: unknown): value is Fields =>
  ({}).toString.call(value) === '[object Object]'

/** Whether `value` can have been changed in place. */
export const isMutable = (value: unknown): boolean => isObject(value) && !Object.isFrozen(value)

// A spread would leave out the getters of `computed`.
const copyOf = (state: Fields): Fields => (HAS_GETTERS in state ? exactCopy(state) : { ...state })

/** The part of `state` to save. `partialize` gets a copy, since some delete keys from it. */
export const savedPart = (options: Options, state: unknown): unknown =>
  options.partialize(hasFields(state) ? copyOf(state) : state)

/** The result of `work`, or undefined if it throws. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}
