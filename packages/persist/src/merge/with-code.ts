import { COLLECTION, isCollection, isObject, type AnyCollection } from '@stapel/core/internal'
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

/** The rows of a record, a Map or a list of pairs, which is what `toJSON` makes of a collection. */
function rowsOf(stored: unknown): [unknown, unknown][] | undefined {
  if (hasFields(stored)) return Object.entries(stored)
  const isPairs = Array.isArray(stored) && stored.every(Array.isArray)
  if (isPairs || stored instanceof Map || isCollection(stored))
    return [...(stored as AnyCollection)]
}

function keyedWithCode(stored: unknown, current: ReadonlyMap<unknown, unknown>): unknown {
  const isSameKind = isCollection(current) ? isCollection(stored) : stored instanceof Map
  const rows = (isSameKind ? current.size : isCollection(current)) && rowsOf(stored)
  if (!rows) return stored
  const filled = rows.map(([key, row]) => [key, withCode(row, current.get(key))] as const)
  return isCollection(current) ? current[COLLECTION].from(filled) : new Map(filled)
}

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
  if (current instanceof Map || isCollection(current)) return keyedWithCode(stored, current)
  return current?.constructor === Object && (stored === undefined || hasFields(stored))
    ? fieldsWithCode(stored, current as Fields)
    : stored
}
