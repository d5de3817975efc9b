import { COLLECTION, isCollection, isObject } from '@stapel/core/internal'
import { textOf } from '../codec.js'
import { hasFields, type Fields } from '../objects.js'

/**
 * How to tell the items of a list apart: by `id`, or else by the first key that holds a different
 * string in each of the `defaults`, or else by all of their data.
 */
function identifier(defaults: Fields[]): (item: Fields) => unknown {
  const isLabel = (key: string): boolean =>
    typeof defaults[0]![key] === 'string' &&
    new Set(defaults.map((item) => item[key])).size === defaults.length
  const label = Object.keys(defaults[0]!).find(isLabel)
  return (item) => item.id ?? (label ? item[label] : textOf(item))
}

/** Items may have moved, so each gets the code of the one default that it is known to be. */
function listWithCode(stored: unknown[], current: unknown[]): unknown[] {
  const defaults = current.filter(isObject)
  const identify = defaults[0] && identifier(defaults)
  const known = new Map<unknown, unknown>()
  for (const item of defaults) {
    const identity = identify!(item)
    known.set(identity, !known.has(identity) && item)
  }
  // JSON leaves nothing but its place of a function, and a lone item cannot have moved.
  const inPlace = (item: unknown, index: number): unknown =>
    stored.length === current.length &&
    (item == null
      ? typeof current[index] === 'function'
      : current.length < 2 && isNameless(item)) &&
    current[index]
  return stored.map((item, index) =>
    withCode(
      item,
      (identify && isObject(item) && known.get(identify(item))) || inPlace(item, index),
    ),
  )
}

const isNameless = (item: unknown): boolean =>
  isObject(item) && !('id' in item) && !Object.values(item).some((part) => typeof part === 'string')

function fieldsWithCode(stored: Fields | undefined, current: Fields): unknown {
  let result = stored
  for (const key in current) {
    const value = withCode(stored?.[key], current[key])
    if (value !== stored?.[key]) result = { ...result, [key]: value }
    // An object with data in it that the record lacks was deleted, and its functions with it.
    else if (!stored) return
  }
  return result
}

/**
 * `stored` with what no storage keeps of `current`: its functions, and that it is a collection where
 * an earlier release had a record or a Map.
 */
export function withCode(stored: unknown, current: unknown): unknown {
  if (typeof current === 'function' || stored === current) return current
  // An empty default has no functions, which spares a long stored list the search.
  if (Array.isArray(stored) && Array.isArray(current) && current.length) {
    return listWithCode(stored, current)
  }
  if (isCollection(current)) return current[COLLECTION].open(stored, current, withCode)
  if (stored instanceof Map && current instanceof Map && current.size) {
    return new Map([...stored].map(([key, row]) => [key, withCode(row, current.get(key))]))
  }
  return current?.constructor === Object && (stored === undefined || hasFields(stored))
    ? fieldsWithCode(stored, current as Fields)
    : stored
}
