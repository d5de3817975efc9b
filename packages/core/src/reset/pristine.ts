// Running a config function again does not renew a constant that it merely returns. So the contents
// of such a constant are noted while they are still as written.
import { isObject, isPlainObject } from '../structure/objects.js'

export type Entries = [key: unknown, value: unknown][]

/** The first known contents of each container. */
export type Notes = WeakMap<object, Entries>

// Bounds what a large initial state adds to the time of creating its store.
const MAX_CONTAINERS = 10_000

/** Global, so that one copy of core can reset a store made by another. */
export const notesFor = (kind: 'constants' | 'development'): Notes =>
  ((globalThis as Record<symbol, Notes | undefined>)[Symbol.for(`stapel.${kind}`)] ??=
    new WeakMap())

/** What a plain object, array, Map, Set or Date holds. Runs no getter. */
export function entriesOf(value: object): Entries | undefined {
  if (isPlainObject(value)) {
    return Reflect.ownKeys(value).map((key) => [
      key,
      Object.getOwnPropertyDescriptor(value, key)!.value,
    ])
  }
  const kind = value.constructor
  if (kind === Date) return [[0, +value]]
  if (kind === Array || kind === Map || kind === Set) return [...(value as unknown[]).entries()]
}

/** Notes what `state` holds, at any depth, so that `resetStore` can undo a mutation of it. */
export function notePristine(state: unknown, notes: Notes = notesFor('constants')): void {
  const queue = [state]
  for (const value of queue) {
    const entries = isObject(value) && !notes.has(value) && entriesOf(value)
    if (!entries) continue
    notes.set(value, entries)
    for (const [, child] of entries) {
      if (isObject(child) && queue.length < MAX_CONTAINERS) queue.push(child)
    }
  }
}
