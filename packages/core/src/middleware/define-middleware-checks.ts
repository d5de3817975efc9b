// Checks for wrong calls. Every caller guards them, so production builds drop this file.
import { describe, storeLabel } from '../checks.js'
import { isObject } from '../structure/objects.js'

const HOOKS = ['set', 'onCommit', 'api', 'start']

/** Checks what a setup function returned. */
export function checkHooks(hooks: unknown, name: string | undefined): void {
  if (hooks == null) return
  const subject = `[stapel] A middleware of ${storeLabel(name)}`
  if (!isObject(hooks) || hooks instanceof Promise) {
    throw new TypeError(
      `${subject} returned ${isObject(hooks) ? 'a promise' : describe(hooks)} from its setup function. Return its hooks: defineMiddleware((store, options) => ({ onCommit(commit) {} })).`,
    )
  }
  for (const [key, hook] of Object.entries(hooks)) {
    if (!HOOKS.includes(key)) {
      throw new TypeError(
        `${subject} has "${key}", which is not a hook (${HOOKS.join(', ')}). Members for the store go under api.`,
      )
    }
    if (hook && (key === 'api' ? !isObject(hook) : typeof hook !== 'function')) {
      throw new TypeError(
        `${subject} has ${describe(hook)} as its ${key} hook. Give ${key === 'api' ? 'an object' : 'a function'}.`,
      )
    }
  }
  for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(hooks.api ?? {}))) {
    if (!get) continue
    console.warn(
      `${subject} has the getter "${key}" in its api, which is read only once. Make it a function.`,
    )
  }
}

/** Checks what a `set` hook returned. */
export function checkWrapper(wrapper: unknown, name: string | undefined): void {
  if (typeof wrapper === 'function') return
  throw new TypeError(
    `[stapel] The set hook of a middleware of ${storeLabel(name)} returned ${describe(wrapper)}. It takes the next set and returns a new one: set: (next) => (update, replace, action) => next(update, replace, action).`,
  )
}
