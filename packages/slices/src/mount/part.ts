import { hasOwn, isObject } from '@stapel/core/internal'

/** The slice under `key` in a state of its parent, which may lack it or not exist yet. */
export const partOf = (whole: unknown, key: string, fallback?: unknown): unknown =>
  isObject(whole) && hasOwn(whole, key) ? whole[key] : fallback
