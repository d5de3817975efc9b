import { isPlainObject } from '@stapel/core/internal'
import { equal } from './equal.js'
import { rebaseList } from './rebase-list.js'

type Entries = Map<unknown, unknown>

// Stands for the value of a key that is not there, which `undefined` cannot.
const ABSENT: unique symbol = /* @__PURE__ */ Symbol()

const entriesOf = (object: object): Entries => {
  const own: Record<PropertyKey, unknown> = { ...object }
  return new Map(Reflect.ownKeys(own).map((key) => [key, own[key]]))
}

/**
 * Applies to `current` the difference between `from` and `to`, and leaves alone whatever else has
 * changed since `from`. Where both changed the same value, `current` wins. Unchanged parts keep
 * their identity.
 */
export function rebase(
  current: unknown,
  from: unknown,
  to: unknown,
  above: unknown[] = [],
): unknown {
  if (Object.is(current, from)) return to
  if (Object.is(from, to) || above.includes(current)) return current
  const inside = (a: unknown, b: unknown, c: unknown): unknown =>
    rebase(a, b, c, [...above, current])

  const rebaseEntries = (now: Entries, before: Entries, after: Entries): Entries | undefined => {
    let next: Entries | undefined
    for (const key of new Set([...before.keys(), ...after.keys()])) {
      const [a, b, c] = [now, before, after].map((map) => (map.has(key) ? map.get(key) : ABSENT))
      // `partialize` gives undefined for a key that the state lacks.
      const value = a === ABSENT && b === undefined && c !== undefined ? c : inside(a, b, c)
      if (Object.is(value, a)) continue
      next ??= new Map(now)
      if (value === ABSENT) next.delete(key)
      else next.set(key, value)
    }
    return next
  }

  if (isPlainObject(current) && isPlainObject(from) && isPlainObject(to)) {
    const next = rebaseEntries(entriesOf(current), entriesOf(from), entriesOf(to))
    return next ? Object.fromEntries(next) : current
  }
  if (current instanceof Map && from instanceof Map && to instanceof Map) {
    return rebaseEntries(current, from, to) ?? current
  }
  if (equal(from, to)) return current
  if (equal(current, from)) return to
  if (Array.isArray(current) && Array.isArray(from) && Array.isArray(to)) {
    return rebaseList(current, from, to, inside)
  }
  if (current instanceof Set && from instanceof Set && to instanceof Set) {
    return new Set(rebaseList([...current], [...from], [...to], inside))
  }
  return current
}
