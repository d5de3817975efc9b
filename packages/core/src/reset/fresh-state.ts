import { channelOf } from '../store/channel.js'
import { shapeOf, storedChildrenOf } from '../structure/children.js'
import { isPlainDate } from '../structure/copy.js'
import { isObject, isPlainObject } from '../structure/objects.js'
import { markPlain } from '../store/plain-updater.js'
import { notesFor } from './pristine.js'
import { restore } from './restore.js'
import { buildScratch, linkScratch } from './scratch.js'
import type { StoreApi } from '../types.js'

/** Whether `value` has a function or a class instance in it, which may hold on to a `set`. */
function holdsCode(value: unknown): boolean {
  const found = new Set([value])
  for (const part of found) {
    if (typeof part === 'function') return true
    if (!isObject(part) || ArrayBuffer.isView(part) || isPlainDate(part)) continue
    if (!shapeOf(part)) return true
    for (const [, child] of storedChildrenOf(part)) found.add(child)
  }
  return false
}

/**
 * The data of `fresh` with the functions and getters that `own` has in the same places. Whatever
 * has no counterpart is taken as it is, and listed in `taken`.
 */
function rebind(
  fresh: unknown,
  own: unknown,
  taken: unknown[],
  seen: Map<object, object>,
): unknown {
  if (fresh === own || (typeof fresh === 'function' && typeof own === 'function')) return own
  if (!isPlainObject(fresh) || !isPlainObject(own)) {
    taken.push(fresh)
    return fresh
  }
  if (seen.has(fresh)) return seen.get(fresh)
  seen.set(fresh, fresh)

  const properties: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(fresh)
  let changed = false
  for (const key of Reflect.ownKeys(fresh)) {
    const property = properties[key]!
    const counterpart = Object.getOwnPropertyDescriptor(own, key)
    const part = property.get ? 'get' : 'value'
    const kept = rebind(property[part], counterpart?.[part], taken, seen)
    if (Object.is(kept, property[part])) continue
    changed = true
    Object.assign(property, part === 'get' ? counterpart : { value: kept })
  }
  if (changed) seen.set(fresh, Object.create(Object.getPrototypeOf(fresh), properties))
  return seen.get(fresh)
}

/** New initial state for `store`, from running its config function in a store that is thrown away. */
export function freshState<T>(store: StoreApi<T>): T {
  const scratch = buildScratch(channelOf(store).config!)
  const taken: unknown[] = []
  const fresh = restore(scratch.getInitialState(), notesFor('constants'))
  const state = rebind(fresh, store.getInitialState(), taken, new Map()) as T
  // A new class instance has the `set` and `get` of the scratch store, so those must lead to the
  // real one. Only then, because a timer that the config function started has the same `set`.
  if (holdsCode(taken)) linkScratch(scratch, store)
  return state
}

export function commitReset<T>(store: StoreApi<T>, state: T): void {
  // As an updater, a reset made before hydration is applied to the stored state too.
  store.setState(state === undefined ? state : markPlain(() => state), true, 'reset')
}
