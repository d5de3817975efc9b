import type { StoreApi } from '@stapel/core'
import { hasOwn, isObject, isPlainObject, type Channel, type Config } from '@stapel/core/internal'

/** Where a slice is mounted. */
export interface Place {
  parent: Channel
  root: StoreApi<unknown>
  key: string
  /** Whether the slices are still being made, so that the parent does not hold them yet. */
  building: () => boolean
}

// A slice lives and is batched with its store, so these are the parent's.
const SHARED = ['effects', 'cleanups', 'created', 'savers', 'publish', 'scratch', 'refuse'] as const
// The parent's apply unless a middleware around the slice brings its own.
const INHERITED = ['draft', 'guard'] as const

/** The slice under `key` in a state of its parent, which may lack it or not exist yet. */
export const partOf = (whole: unknown, key: string, fallback?: unknown): unknown =>
  isObject(whole) && hasOwn(whole, key) ? whole[key] : fallback

/** The parent's merge, which is where immer applies a recipe, less the parent's getters. */
function borrowMerge({ merge, computed }: Channel): Channel['merge'] {
  if (!computed) return merge
  return (state, value, replace, update) => {
    if (replace && typeof update !== 'function') return value
    const next = merge(state, value, replace, update)
    return next !== state && next !== value && isPlainObject(next) ? { ...next } : next
  }
}

/** A channel on which middleware works for one slice as it does for a whole store. */
export function scopeChannel(
  { parent, root, key, building }: Place,
  config: Config<unknown>,
): Channel {
  let early: unknown
  const channel = {
    root,
    observers: new Set(),
    merge: borrowMerge(parent),
    get state() {
      return building() ? early : partOf(parent.state, key, early)
    },
    set state(state) {
      if (building()) early = state
      else parent.state = parent.merge(parent.state, { [key]: state })
    },
    get config() {
      return parent.config && config
    },
  } as Channel

  for (const name of SHARED) {
    Object.defineProperty(channel, name, {
      get: () => parent[name],
      set: (value) => Reflect.set(parent, name, value),
    })
  }
  for (const name of INHERITED) {
    let own: unknown
    Object.defineProperty(channel, name, {
      configurable: true,
      get: () => own ?? parent[name],
      set: (value) => (own = value === parent[name] ? undefined : value),
    })
  }
  return channel
}
