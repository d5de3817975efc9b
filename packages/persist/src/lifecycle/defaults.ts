import { changeOwner, childrenOf, containerLike, equal, shapeOf } from '@stapel/core/internal'
import { isBuiltIn } from '../merge/default-merge.js'
import { attempt, hasFields, savedPart, type Fields } from '../objects.js'
import type { Persistence } from './persistence.js'

/**
 * A copy of the defaults, for the day that they have been changed in place. It is made for every
 * store, so a container that would take it past a thousand values is shared instead.
 */
export function copyDefaults(defaults: unknown): unknown {
  let room = 1000
  const copy = (value: unknown): unknown => {
    const shape = shapeOf(value)
    if (!shape || shape === 'Collection') return value
    const { length, size } = value as { length?: number; size?: number }
    const count = shape === 'Object' ? Object.keys(value as object).length : (length ?? size!)
    if (count > room) return value
    room -= count
    return containerLike(
      value as object,
      childrenOf(value as object).map(([key, child]) => [key, copy(child)]),
    )
  }
  // A getter may throw.
  return attempt(() => copy(defaults)) ?? defaults
}

/** The state with every key that may hold a user's data back at its default. */
function withDefaults({ channel, options, defaults, loadedKeys }: Persistence): unknown {
  const { state, initial } = channel as { state: Fields; initial?: Fields }
  const intact = (value: unknown, copy: unknown): unknown =>
    equal(value, copy) ? value : copyDefaults(copy)
  const part = attempt(() => savedPart(options, state))
  // Only a custom merge knows where a key goes that the state does not have.
  const isByKey =
    hasFields(part) &&
    hasFields(initial) &&
    (isBuiltIn(options.merge) || Object.keys(part).every((key) => key in state))
  if (!isByKey) return intact(initial, defaults)
  const next = { ...state }
  for (const key of [...Object.keys(part), ...loadedKeys]) {
    next[key] = intact(initial[key], (defaults as Fields)[key])
    if (next[key] === undefined && !(key in initial)) delete next[key]
  }
  return next
}

/** Leaves nothing of the last user's in the store: no data, no step to undo and no task. */
export function forgetOwner(persistence: Persistence): void {
  persistence.isForeign = false
  try {
    changeOwner(persistence.channel)
    persistence.commit(withDefaults(persistence))
  } catch (cause) {
    // The defaults are in place by then, and the new record still has to be read.
    persistence.report('callback', cause)
  }
  persistence.loadedKeys.clear()
  persistence.early = []
}
