// Development only.
import { ABSENT, childAt, keysOf, shapeOf } from '../structure/children.js'
import { equal } from '../structure/equal.js'
import { isPlainObject, kindOf } from '../structure/objects.js'

/** One place in a store: what the config function put there, and what is there now. */
export interface Side {
  initial: unknown
  current: unknown
}

const fieldOf = (value: unknown, key: unknown): unknown =>
  isPlainObject(value) ? childAt(value, key) : ABSENT

const sideAt = ({ initial, current }: Side, key: unknown): Side => ({
  initial: fieldOf(initial, key),
  current: fieldOf(current, key),
})

const isUnset = (value: unknown): boolean => value == null || value === ABSENT

/** Whether the edit gave a default another kind, so that the new code cannot use the old data. */
const changedKind = (old: Side, fresh: Side): boolean =>
  !isUnset(old.initial) && !isUnset(fresh.initial) && kindOf(old.initial) !== kindOf(fresh.initial)

function carryFields(old: Side, fresh: Side, above: unknown[]): unknown {
  const current = fresh.current as Record<PropertyKey, unknown>
  const keys = new Set([...keysOf(old.current as object), ...keysOf(current)])
  const fields = [...keys].map((key): [PropertyKey, unknown] => [
    key as PropertyKey,
    carryOver(sideAt(old, key), sideAt(fresh, key), above),
  ])
  if (fields.every(([key, value]) => Object.is(value, childAt(current, key)))) return current
  return Object.fromEntries(fields.filter(([, value]) => value !== ABSENT))
}

/**
 * The state of the new store with whatever the app changed in the old one. What the app left alone,
 * such as the actions, comes from the new code, and so does a key that the edit added or removed.
 */
export function carryOver(old: Side, fresh: Side, above: unknown[] = []): unknown {
  const isRemoved = old.initial !== ABSENT && fresh.initial === ABSENT
  if (isRemoved || changedKind(old, fresh) || typeof fresh.initial === 'function')
    return fresh.current
  const isRecord = [old.initial, old.current, fresh.current].every(
    (value) => shapeOf(value) === 'Object',
  )
  if (isRecord && !above.includes(old.current))
    return carryFields(old, fresh, [...above, old.current])
  return equal(old.current, old.initial) ? fresh.current : old.current
}
