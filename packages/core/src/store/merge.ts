import { checkMerged, warnEmptyUpdate } from '../checks.js'
import { DEV } from '../environment.js'
import { isObject } from '../structure/objects.js'

type Fields = { __proto__?: unknown } | undefined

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
  if (
    (state as Fields)?.__proto__ === ({} as Fields)!.__proto__ &&
    (value as Fields)?.__proto__ === ({} as Fields)!.__proto__
  )
    return Object.assign({}, state, value)
  if (DEV) checkMerged(value)
  return { ...(state as object), ...(value as object) }
}
