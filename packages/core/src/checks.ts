// Checks for wrong calls. Every caller guards them, so production builds drop this file.
import type { Channel } from './store/channel.js'
import type { Config } from './types.js'
import { isCollection } from './structure/collection-kind.js'
import { isObject } from './structure/objects.js'

/** A value's kind, as it reads in a message. */
export const describe = (value: unknown): string =>
  value == null
    ? String(value)
    : Array.isArray(value)
      ? 'an array'
      : typeof value === 'object'
        ? 'an object'
        : `a ${typeof value}`

/** A store's name, as it reads in a message. */
export const storeLabel = (name: unknown): string =>
  typeof name === 'string' && name ? `"${name}"` : 'the store'

/** Throws unless `caller` was given a config function. */
export function checkConfig(caller: string, config: unknown, name?: unknown): void {
  if (typeof config === 'function') return
  throw new TypeError(
    `[stapel] ${caller}() needs a config function for ${storeLabel(name)} as its first argument, but got ${describe(config)}. Write ${caller}((set, get) => ({ count: 0 })).`,
  )
}

/** Checks what the config function returned. */
export function checkInitialState<T>({ initial, name }: Channel<T>, config: Config<T>): void {
  // A middleware in place of a config function returns its own (set, get, api) function.
  if (typeof initial === 'function') {
    const message = `[stapel] The config function of ${storeLabel(name)} returned a function, not state. A middleware was probably passed without being called: write persist(config, options), not persist.`
    if (initial.length === 3 && config.length) throw new TypeError(message)
    console.warn(message)
  }
  if (!isObject(initial) || isCollection(initial)) return
  const getter = Object.keys(initial).find(
    (key) => Object.getOwnPropertyDescriptor(initial, key)!.get,
  )
  if (getter) {
    console.warn(
      `[stapel] The getter "${getter}" in ${storeLabel(name)} will freeze at the first set. Wrap the config function in computed() to keep it live.`,
    )
  }
}

export function warnEmptyUpdate(update: unknown): void {
  console.warn(
    `[stapel] An updater returned nothing, so the state was kept. Return the keys that change, or add the immer middleware to change a draft. The updater: ${String(update).slice(0, 120)}`,
  )
}

/** A collection has no keys to merge, so the state would be left without any of its rows. */
export function checkMerged(value: unknown): void {
  if (!isCollection(value)) return
  throw new TypeError(
    '[stapel] set() got a collection, which cannot be merged into the state. If it lies under a key, write set({ rows }); to make it the whole state, set(rows, true).',
  )
}

const LISTENER_LOOP =
  'listeners keep calling set, and each set calls them again. Make the listener set only when a value has to change.'
const HOOK_LOOP =
  "an onCommit hook keeps calling set. It hears its own change only after it has returned, so a flag does not guard it. Label the change, as in setState(update, false, 'stamp'), and skip commits with that action; or use subscribe."

export const loopMessage = (name: unknown, isOfHook: boolean): string =>
  `[stapel] Infinite loop in ${storeLabel(name)}: ${isOfHook ? HOOK_LOOP : LISTENER_LOOP}`
