import { DEV, hasOwn, isPlainObject, stagesOf, type Channel } from '@stapel/core/internal'
import { notAnObject } from '../checks.js'

/** Puts `actions` back into a state that replaces the current one, and refuses one with no room. */
export function keepActions(channel: Channel, actions: Record<string, unknown>): void {
  const keys = Object.keys(actions)
  const stages = stagesOf(channel)
  stages.admit.push((transition) => {
    const { value, replace } = transition
    // A reducer replaces the state, but not if it returned nothing.
    if (value === undefined) transition.replace = undefined
    const isStripped = replace && isPlainObject(value) && keys.some((key) => !hasOwn(value, key))
    if (isStripped) transition.value = { ...actions, ...value }
  })
  stages.finish.push(({ next }) => {
    if (isPlainObject(next)) return
    throw new TypeError(
      DEV ? notAnObject(channel.name, next) : '[stapel/slices] state must be an object',
    )
  })
}
