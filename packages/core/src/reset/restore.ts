import type { Entries } from '../structure/children.js'
import { emptyLike, fill, isPlainDate } from '../structure/copy.js'
import { sameItems } from '../structure/merge-order.js'
import { isObject } from '../structure/objects.js'
import { contentsOf, notesFor, type Notes } from './pristine.js'

const same = (a: Entries, b: Entries): boolean =>
  a.length === b.length && a.every((entry, index) => sameItems(entry, b[index]!))

/** The containers in `state` that differ from their notes, and those that lead to them. */
function findMutated(state: object, notes: Notes): Set<object> {
  const parents = new Map<object, object[]>([[state, []]])
  const mutated = new Set<object>()
  for (const container of parents.keys()) {
    const now = contentsOf(container) ?? []
    const noted = notes.get(container)
    if (noted && !same(noted, now)) mutated.add(container)
    for (const [, child] of noted ?? now) {
      if (!isObject(child)) continue
      if (!parents.has(child)) parents.set(child, [])
      parents.get(child)!.push(container)
    }
  }
  for (const container of mutated) parents.get(container)!.forEach((parent) => mutated.add(parent))
  return mutated
}

/**
 * `state` as it was when noted. What was not mutated keeps its identity, so a comparison such as
 * `state.theme === themes.light` still holds.
 */
export function restore<T>(state: T, notes: Notes): T {
  if (!isObject(state)) return state
  const noted = (part: object): Entries => notes.get(part) ?? contentsOf(part)!
  const copies = new Map<unknown, object>()
  for (const part of findMutated(state, notes)) {
    copies.set(part, isPlainDate(part) ? new Date(noted(part)[0]![1] as number) : emptyLike(part))
  }
  for (const [part, copy] of copies as Map<object, object>) {
    if (isPlainDate(part)) continue
    fill(
      copy,
      part,
      noted(part).map(([key, value]) => [key, copies.get(value) ?? value]),
    )
  }
  return (copies.get(state) as T | undefined) ?? state
}

/** `initial` without what was changed in place since its store was made. Only development keeps notes. */
export const asWritten = <T>(initial: T): T => restore(initial, notesFor('development'))
