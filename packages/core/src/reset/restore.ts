import { isObject, isPlainObject } from '../structure/objects.js'
import { entriesOf, type Entries, type Notes } from './pristine.js'

const same = (a: Entries, b: Entries): boolean =>
  a.length === b.length &&
  a.every(([key, value], at) => Object.is(key, b[at]![0]) && Object.is(value, b[at]![1]))

/** The containers in `state` that differ from their notes, and those that lead to them. */
function findMutated(state: object, notes: Notes): Set<object> {
  const parents = new Map<object, object[]>([[state, []]])
  const mutated = new Set<object>()
  for (const container of parents.keys()) {
    const now = entriesOf(container) ?? []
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

const emptyLike = (container: object): object =>
  isPlainObject(container)
    ? Object.create(Object.getPrototypeOf(container))
    : new (container.constructor as new () => object)()

function put(copy: object, key: unknown, value: unknown, original: object): void {
  if (copy instanceof Map) copy.set(key, value)
  else if (copy instanceof Set) copy.add(value)
  else if (copy instanceof Date) copy.setTime(value as number)
  else {
    const property = Object.getOwnPropertyDescriptor(original, key as PropertyKey)
    const enumerable = property?.enumerable ?? true
    Object.defineProperty(
      copy,
      key as PropertyKey,
      property?.get ? property : { value, enumerable, writable: true, configurable: true },
    )
  }
}

/**
 * `state` as it was when noted. What was not mutated keeps its identity, so a comparison such as
 * `state.theme === themes.light` still holds.
 */
export function restore<T>(state: T, notes: Notes): T {
  if (!isObject(state)) return state
  const copies = new Map<unknown, object>()
  for (const container of findMutated(state, notes)) copies.set(container, emptyLike(container))
  for (const [container, copy] of copies as Map<object, object>) {
    const entries = notes.get(container) ?? entriesOf(container)!
    for (const [key, value] of entries) put(copy, key, copies.get(value) ?? value, container)
  }
  return (copies.get(state) as T | undefined) ?? state
}
