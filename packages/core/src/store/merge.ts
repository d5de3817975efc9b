import { checkMerged, warnEmptyUpdate } from '../checks.js'
import { DEV } from '../environment.js'
import type { TAG } from '../structure/collection-kind.js'
import { isObject, isOrdinary } from '../structure/objects.js'

/**
 * The rule of `set`: an object is merged one level deep, anything else replaces the state.
 * `value` is what `update` came to. Returning `state` means no change.
 */
export function merge(
  state: unknown,
  value: unknown,
  replace?: boolean,
  update?: unknown,
  initial?: unknown,
): unknown {
  // An updater that comes to nothing has lost its `return`, unless it was meant to replace the state
  // or the store is one that starts empty. Only an updater can be truthy and come to nothing.
  if (value === undefined && update && !replace && initial && isObject(state)) {
    if (DEV) warnEmptyUpdate(update)
    return state
  }
  if (value === state || (replace ?? !isObject(value))) return value
  // Object.assign is the faster, but it would make an own `__proto__` key the prototype.
  if (isOrdinary(state) && isOrdinary(value)) return Object.assign({}, state, value)
  // A collection has no keys to merge into, so it is replaced. `isCollection` would add a twentieth
  // to the size of every store, so it is known here by its tag.
  if (('$stapel' satisfies typeof TAG) in Object(state)) return value
  if (DEV) checkMerged(value)
  return { ...(state as object), ...(value as object) }
}
