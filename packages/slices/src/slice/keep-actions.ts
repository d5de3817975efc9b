import { hasOwn, isPlainObject, DEV, type Channel } from '@stapel/core/internal'
import { notAnObject } from '../checks.js'

/** Puts `actions` back into a state that replaces the current one, and refuses one with no room. */
export function keepActions(channel: Channel, actions: Record<string, unknown>): void {
  const keys = Object.keys(actions)
  const { merge } = channel
  channel.merge = (state, value, replace, update) => {
    const stripped = replace && isPlainObject(value) && keys.some((key) => !hasOwn(value, key))
    const next = merge(state, stripped ? { ...actions, ...value } : value, replace, update)
    if (next === state || isPlainObject(next)) return next
    throw new TypeError(
      DEV ? notAnObject(channel.name, next) : '[stapel/slices] state must be an object',
    )
  }
}
