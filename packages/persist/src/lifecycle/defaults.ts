import { changeOwner, emptyLike, fill, shapeOf, storedChildrenOf } from '@stapel/core/internal'
import { isBuiltIn } from '../merge/default-merge.js'
import { attempt, hasFields, savedPart, type Fields } from '../objects.js'
import type { Persistence } from './persistence.js'

/**
 * A copy of the defaults. Each user gets one, since data may be changed in place. One is made for
 * every store, so a container that would take it past a thousand values is shared instead.
 */
export function copyDefaults(defaults: unknown): unknown {
  let room = 1000
  const copy = (value: unknown): unknown => {
    const shape = shapeOf(value)
    if (!shape || shape === 'Collection') return value
    const model = value as unknown[] & Set<unknown>
    const count = shape === 'Object' ? Object.keys(model).length : (model.length ?? model.size)
    if (count > room) return value
    room -= count + 1
    const result = emptyLike(model)
    fill(
      result,
      model,
      storedChildrenOf(model).map(([key, child]) => [key, copy(child)]),
    )
    return result
  }
  return copy(defaults)
}

/** The state with every key that may hold a user's data back at its default. */
function withDefaults({ channel, options, defaults, loadedKeys }: Persistence): unknown {
  const state = channel.state as Fields
  const fresh = copyDefaults(defaults)
  const part = attempt(() => savedPart(options, state))
  if (!hasFields(part) || !hasFields(fresh)) return fresh
  // Only a custom merge knows where a key goes that the state does not have.
  if (!isBuiltIn(options.merge) && Object.keys(part).some((key) => !(key in state))) return fresh
  const next = { ...state }
  for (const key of [...Object.keys(part), ...loadedKeys]) {
    if (key in fresh) next[key] = fresh[key]
    else delete next[key]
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
