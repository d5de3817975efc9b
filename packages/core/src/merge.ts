import { warnEmptyUpdate } from './checks.js'
import { maybeDev } from './environment.js'
import { isObject } from './objects.js'

/** The rule of `set`: an object is merged one level deep, anything else replaces the state. */
export function merge(
  state: unknown,
  value: unknown,
  replace?: boolean,
  update?: unknown,
): unknown {
  // Only an updater can be truthy and come to nothing.
  if (value === undefined && update && isObject(state)) {
    if (maybeDev() && process.env.NODE_ENV !== 'production') warnEmptyUpdate(update)
    return state
  }
  // Spread, unlike Object.assign, treats a `__proto__` key as data.
  return value === state || (replace ?? !isObject(value))
    ? value
    : { ...(state as object), ...(value as object) }
}
