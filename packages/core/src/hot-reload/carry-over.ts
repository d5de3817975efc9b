// Development only.
import {
  ABSENT,
  childAt,
  childrenOf,
  containerLike,
  isList,
  keysOf,
  shapeOf,
  storedChildrenOf,
  type Entries,
} from '../structure/children.js'
import { COLLECTION, isCollection } from '../structure/collection-kind.js'
import { equal } from '../structure/equal.js'
import { keyItems } from '../structure/list-items.js'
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
function changedKind(old: Side, fresh: Side): boolean {
  // An empty default has no kind, so what the app put there tells.
  const before = isUnset(old.initial) ? old.current : old.initial
  return !isUnset(before) && !isUnset(fresh.initial) && kindOf(before) !== kindOf(fresh.initial)
}

/** Whether a state began as an instance of a class, whose fields `set` has since copied to an object. */
const wasInstance = (old: Side, fresh: Side): boolean =>
  [old.initial, fresh.initial].every((initial) => kindOf(initial) === 'Object') &&
  !isPlainObject(old.initial) &&
  isPlainObject(old.current)

const asFields = ({ initial, current }: Side): Side => ({
  initial: { ...(initial as object) },
  current: { ...(current as object) },
})

/** As from storage, the rows of a record or a Map open into a default that is now a collection. */
function carryOntoKind(old: Side, { initial, current }: Side): unknown {
  if (!isCollection(initial) || equal(old.current, old.initial)) return current
  const opened = initial[COLLECTION].open(old.current, initial, (row) => row)
  return isCollection(opened) && !Array.isArray(old.current) ? opened : current
}

/** The items that the app left in a container. One that began as a default follows the edit of that. */
function carryItems(old: Side, fresh: Side, above: unknown[]): unknown {
  const keyed = (items: unknown): Map<unknown, unknown> =>
    isList(shapeOf(items))
      ? keyItems([...(items as unknown[])], [...(old.initial as unknown[])], false)
      : new Map(childrenOf(items as object))
  const [defaults, items, edited] = [keyed(old.initial), keyed(old.current), keyed(fresh.initial)]
  const entries: Entries = [...items].map(([key, current]) => {
    if (!defaults.has(key) || !edited.has(key)) return [key, current]
    const successor = { initial: edited.get(key), current: edited.get(key) }
    return [key, carryOver({ initial: defaults.get(key), current }, successor, above)]
  })
  const isSame = entries.every(([key, item]) => equal(item, items.get(key)))
  return isSame ? old.current : containerLike(old.current as object, entries)
}

/** What an object stores. A getter is old code, and so never equals the value that was read from it. */
const dataOf = (object: object): object => Object.fromEntries(storedChildrenOf(object))

function carryFields(old: Side, fresh: Side, above: unknown[]): unknown {
  const current = fresh.current as Record<PropertyKey, unknown>
  const keys = new Set([old.current, current, fresh.initial].filter(isPlainObject).flatMap(keysOf))
  const fields = [...keys].map((key): [PropertyKey, unknown] => [
    key as PropertyKey,
    carryOver(sideAt(old, key), sideAt(fresh, key), above),
  ])
  if (fields.every(([key, value]) => Object.is(value, childAt(current, key)))) return current
  const carried = Object.fromEntries(fields.filter(([, value]) => value !== ABSENT))
  // The app may compare it by identity, with a constant or with an item elsewhere in the state.
  return equal(dataOf(carried), dataOf(old.current as object)) ? old.current : carried
}

/**
 * The state of the new store with whatever the app changed in the old one. What the app left alone,
 * such as the actions, comes from the new code, and so does a key that the edit added or removed.
 */
export function carryOver(old: Side, fresh: Side, above: unknown[] = []): unknown {
  const isRemoved = old.initial !== ABSENT && fresh.initial === ABSENT
  if (isRemoved || typeof fresh.initial === 'function') return fresh.current
  // A key that the edit added. An object that was loaded from storage since does not have it yet.
  if ([old.initial, old.current, fresh.current].every((value) => value === ABSENT))
    return fresh.initial
  if (changedKind(old, fresh)) return carryOntoKind(old, fresh)
  if (wasInstance(old, fresh)) return carryOver(asFields(old), asFields(fresh), above)

  const shape = above.includes(old.current) ? undefined : shapeOf(old.current)
  const fits = (value: unknown): boolean =>
    shape === shapeOf(old.initial) && shape === shapeOf(value)
  const path = [...above, old.current]
  if (shape === 'Object' && fits(fresh.current)) return carryFields(old, fresh, path)
  if (equal(old.current, old.initial)) return fresh.current
  return shape && shape !== 'Object' && fits(fresh.initial)
    ? carryItems(old, fresh, path)
    : old.current
}
