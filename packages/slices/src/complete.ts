import type { Origin } from '@stapel/core'
import { hasOwn, isPlainObject } from '@stapel/core/internal'
import { isStored } from './root.js'

const isFunction = (value: unknown): boolean => typeof value === 'function'

/** A function, or a group of them such as `actions: { add, remove }`. */
function isAction(value: unknown): boolean {
  if (!isPlainObject(value)) return isFunction(value)
  const members = Object.values(value)
  return members.length > 0 && members.every(isFunction)
}

/** The keys of a state that hold actions. */
export const actionKeys = (state: unknown): string[] =>
  isPlainObject(state) ? Object.keys(state).filter((key) => isAction(state[key])) : []

/** The members of `keys` for which `state` has no action, as after a trip through JSON. */
export const lostActions = (state: Record<string, unknown>, keys: string[]): string[] =>
  keys.filter((key) => !isAction(state[key]))

/** What a mounted slice knows about its own shape. */
export interface Shape {
  defaults: unknown
  actions: string[]
}

/**
 * Fills the gaps of a slice's state that was set from above. State that was stored, or that lacks
 * its actions, is mere data and may be older than the slice, so it gets the keys of the defaults
 * too. Any other state is whole, and a key that it lacks was deleted.
 */
export function complete(
  { defaults, actions }: Shape,
  current: unknown,
  incoming: unknown,
  origin: Origin,
): unknown {
  if (!isPlainObject(incoming) || !isPlainObject(current) || !isPlainObject(defaults))
    return incoming
  const gaps = lostActions(incoming, actions)
  if (gaps.length || isStored(origin)) {
    for (const key of Object.keys(defaults)) {
      // JSON leaves out `undefined`, so this is how another tab's clearing of such a key arrives.
      const cleared = origin === 'sync' && defaults[key] === undefined
      if (!hasOwn(incoming, key) && hasOwn(current, key) && !cleared) gaps.push(key)
    }
  }
  if (!gaps.length) return incoming
  return { ...incoming, ...Object.fromEntries(gaps.map((key) => [key, current[key]])) }
}
