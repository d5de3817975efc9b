import { checkField } from './field-checks.js'
import { DEV } from '../environment.js'
import { writeField, type FieldUpdate } from './field.js'
import type { StoreApi } from '../types.js'

/**
 * The current value of one key.
 *
 * @example
 * getField(useProfile, 'name')
 */
export function getField<T, K extends keyof T>(store: { getState: () => T }, key: K): T[K] {
  if (DEV) checkField('getField', store, key)
  return store.getState()[key]
}

/**
 * Replaces the value of one key, as a change named `<key>/set`. A function is an updater, as in
 * `useState`: it gets the current value, never a draft, and returns the next.
 *
 * @example
 * setField(useProfile, 'name', 'Ada')
 * setField(useProfile, 'visits', (visits) => visits + 1)
 */
export function setField<T, K extends keyof T>(
  store: { getState: () => T; setState: unknown },
  key: K,
  update: FieldUpdate<T[K]>,
): void {
  if (DEV) checkField('setField', store, key)
  writeField(store, key, update, 'set')
}

/**
 * Calls `listener` whenever the value of one key changes, until the returned function is called.
 *
 * @example
 * const stop = subscribeField(useProfile, 'name', (name, previous) => console.log(previous, name))
 */
export function subscribeField<T, K extends keyof T>(
  store: Pick<StoreApi<T>, 'getState' | 'subscribe'>,
  key: K,
  listener: (value: T[K], previous: T[K]) => void,
): () => void {
  if (DEV) checkField('subscribeField', store, key)
  return store.subscribe((state, previous) => {
    const value = state[key]
    const before = previous[key]
    if (!Object.is(value, before)) listener(value, before)
  })
}
