// Development only, like `checks.ts`.
import { findChannel } from '../store/channel.js'
import { describe, storeLabel } from '../checks.js'
import { isObject } from '../structure/objects.js'
import type { StoreApi } from '../types.js'

/** Throws unless `caller` was given a store. */
export function checkStore(caller: string, store: unknown): asserts store is StoreApi<unknown> {
  if (typeof (store as StoreApi<unknown> | undefined)?.getState === 'function') return
  throw new TypeError(
    `[stapel] ${caller}() needs a store as its first argument, but got ${describe(store)}. Pass what create or createStore returned.`,
  )
}

/** Throws unless `caller` was given a store whose state has keys, and a key. */
export function checkField(caller: string, store: unknown, key: unknown): void {
  checkStore(caller, store)
  const label = storeLabel(findChannel(store)?.name)
  if (!['string', 'number', 'symbol'].includes(typeof key)) {
    throw new TypeError(
      `[stapel] ${caller}() needs a key of ${label}, but got ${describe(key)}. Write ${caller}(store, 'count').`,
    )
  }
  const state = store.getState()
  if (!isObject(state) || Array.isArray(state)) {
    throw new TypeError(
      `[stapel] ${caller}() got the key "${String(key)}", but the state of ${label} is ${describe(state)}. Use useField(store), getState or setState for the whole of it.`,
    )
  }
}
