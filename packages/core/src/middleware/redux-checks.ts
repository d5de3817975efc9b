// Development only, like `checks.ts`.
import { describe, storeLabel } from '../checks.js'
import { isObject, isPlainObject } from '../structure/objects.js'

export function checkReduxArguments(reducer: unknown, initial: unknown, middleware: unknown): void {
  const fail = (problem: string): never => {
    throw new TypeError(
      `[stapel] redux() ${problem}. Write redux(reducer, initialState, [middleware]) or redux({ key: reducer }, undefined, [middleware]).`,
    )
  }
  if (isPlainObject(reducer)) {
    for (const [key, part] of Object.entries(reducer)) {
      if (typeof part !== 'function')
        fail(`needs a reducer for "${key}", but got ${describe(part)}`)
      if (key === 'dispatch') fail('keeps the key "dispatch" for itself, so no reducer can have it')
    }
  } else if (typeof reducer !== 'function') {
    fail(`needs a reducer or a map of reducers, but got ${describe(reducer)}`)
  }
  if (Array.isArray(initial) && initial.some((item) => typeof item === 'function')) {
    fail('takes the list of middleware as its third argument, after the initial state')
  }
  if (!Array.isArray(middleware))
    fail(`needs a list of middleware, but got ${describe(middleware)}`)
  ;(middleware as unknown[]).forEach((item, index) => {
    if (typeof item !== 'function') fail(`got ${describe(item)} as middleware ${index}`)
  })
}

/** The state is spread beside `dispatch`, which would silently empty a list or a primitive. */
export function checkReduxState(state: unknown, name: unknown): void {
  if (state == null || (isObject(state) && !(Symbol.iterator in state))) return
  throw new TypeError(
    `[stapel] redux() needs the state of ${storeLabel(name)} to be a plain object, but it is ${isObject(state) ? 'a collection' : describe(state)}. Put the reducer under a key: redux({ items: reducer }).`,
  )
}

const unrunFunction = (name: unknown): string =>
  `[stapel] A function was dispatched to ${storeLabel(name)}, and no middleware ran it. Add redux-thunk: redux(reducer, initialState, [thunk]).`

export function checkAction(action: unknown, name: unknown): void {
  if (typeof action === 'function') throw new TypeError(unrunFunction(name))
}

/** For an action that changed nothing. */
export function warnOfIgnoredFunction(action: unknown, name: unknown): void {
  if (typeof action === 'function') console.warn(unrunFunction(name))
}

export function checkReduced(result: unknown, key: string, name: unknown): void {
  if (result !== undefined) return
  throw new TypeError(
    `[stapel] The reducer for "${key}" in ${storeLabel(name)} returned undefined. Give its state a default, and return the state for an action it does not know.`,
  )
}
