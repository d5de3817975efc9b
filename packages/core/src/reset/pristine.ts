// Running a config function again does not renew a constant that it merely returns. So the contents
// of such a constant are noted while they are still as written.
import { shapeOf, storedChildrenOf, type Entries } from '../structure/children.js'
import { isPlainDate } from '../structure/copy.js'
import { isObject } from '../structure/objects.js'

/** The first known contents of each container. */
export type Notes = WeakMap<object, Entries>

// Bounds what a large initial state adds to the time of creating its store.
const MAX_CONTAINERS = 10_000

/** Global, so that one copy of core can reset a store made by another. */
export const notesFor = (kind: 'constants' | 'development'): Notes =>
  ((globalThis as Record<symbol, Notes | undefined>)[Symbol.for(`stapel.${kind}`)] ??=
    new WeakMap())

/**
 * What can be mutated in a container or a Date. Undefined for an instance of a class, and for a
 * collection, which is immutable.
 */
export function contentsOf(value: object): Entries | undefined {
  if (isPlainDate(value)) return [[0, +value]]
  const shape = shapeOf(value)
  return shape && shape !== 'Collection' ? storedChildrenOf(value) : undefined
}

/** Notes what `state` holds, at any depth, so that `resetStore` can undo a mutation of it. */
export function notePristine(state: unknown, notes: Notes = notesFor('constants')): void {
  const queue = [state]
  for (const value of queue) {
    const entries = isObject(value) && !notes.has(value) && contentsOf(value)
    if (!entries) continue
    notes.set(value, entries)
    for (const [, child] of entries) {
      if (isObject(child) && queue.length < MAX_CONTAINERS) queue.push(child)
    }
  }
}
