import { hasOwn, isObject } from '@stapel/core/internal'

/**
 * The slice under `key` in a state of its parent, which may lack it or not exist yet. A slice's `get()`
 * comes through here, so it asks with `in` where it can: to a selector that is being traced, `hasOwn`
 * looks like going through all the keys.
 */
export const partOf = (whole: unknown, key: string, fallback?: unknown): unknown =>
  isObject(whole) && (key in Object.prototype ? hasOwn(whole, key) : key in whole)
    ? whole[key]
    : fallback
