import { hasOwn, isCollection, isObject, isPlainObject, kindOf } from '@stapel/core/internal'
import type { Settings } from '../types.js'
import { replacerOf } from './plain-copy.js'

interface Leeway extends Pick<Settings, 'serialize'> {
  /** Takes a class instance for a match whatever it holds. */
  anyInstance?: boolean
}

const isInstance = (value: object): boolean =>
  !isPlainObject(value) && !(Symbol.iterator in value) && !(value instanceof Date)

const isDropped = (value: unknown): boolean =>
  value === undefined || typeof value === 'function' || typeof value === 'symbol'

type Fields = Record<PropertyKey, unknown>

/** Compares a child, which is under `key`. */
type Compare = (real: unknown, shown: unknown, key: string) => boolean

const ownField = (object: Fields, key: string): unknown =>
  hasOwn(object, key) ? object[key] : undefined

const sameFields = (real: Fields, shown: Fields, compare: Compare): boolean =>
  [...new Set([...Object.keys(real), ...Object.keys(shown)])].every((key) =>
    compare(ownField(real, key), ownField(shown, key), key),
  )

const sameItems = (real: unknown[], shown: unknown[], compare: Compare): boolean =>
  real.length === shown.length &&
  real.every(
    (item, index) =>
      (isDropped(item) && shown[index] === null) || compare(item, shown[index], String(index)),
  )

function matchesPrimitive(real: unknown, shown: unknown): boolean {
  if (isDropped(real)) return shown === undefined || typeof shown === 'symbol'
  return real === shown || (typeof real === 'number' && !isFinite(real) && shown === null)
}

/** For a value that came back with its class, which takes a tag. Undefined for any other. */
function matchesTagged(real: Fields, shown: unknown, compare: Compare): boolean | undefined {
  if (shown instanceof Date) return real instanceof Date && Object.is(+real, +shown)
  if (shown instanceof Error) return real.message === shown.message
  if (shown instanceof RegExp) return real.source === shown.source
  if (!(shown instanceof Map || shown instanceof Set || isCollection(shown))) return undefined
  const itemsOf = (container: unknown): unknown[] => [...(container as Iterable<unknown>)]
  return kindOf(real) === kindOf(shown) && sameItems(itemsOf(real), itemsOf(shown), compare)
}

/** For an object that travelled as JSON. */
function matchesJSON(real: Fields, shown: unknown, compare: Compare): boolean {
  if (Array.isArray(real)) return Array.isArray(shown) && sameItems(real, shown, compare)
  const fields = isObject(shown) && !Array.isArray(shown) ? shown : undefined
  // How `serialize.immutable` wraps its values.
  if (fields?.__serializedType__ && !real.__serializedType__)
    return matches(real, fields.data, compare)
  const { toJSON } = real
  if (typeof toJSON === 'function') {
    const json: unknown = toJSON.call(real)
    // A reviver may have given it its class back.
    const shownJSON: unknown = fields?.toJSON === toJSON ? toJSON.call(shown) : shown
    if (json !== real) return matches(json, shownJSON, compare)
  }
  return !!fields && sameFields(real, fields, compare)
}

function matches(real: unknown, shown: unknown, compare: Compare): boolean {
  if (!isObject(real)) return matchesPrimitive(real, shown)
  if (real.window === real) return true
  return matchesTagged(real, shown, compare) ?? matchesJSON(real, shown, compare)
}

/**
 * Whether `shown` is what `real` could have become on its way to the monitor and back. This is no
 * equality: the trip loses functions, prototypes and more, so the two sides are not alike.
 */
export function resembles(
  root: unknown,
  shownRoot: unknown,
  { serialize, anyInstance }: Leeway = {},
): boolean {
  const replacer = replacerOf({ serialize })
  const compared = new Map<object, Set<unknown>>()

  /** Whether `real` has been met before, in a way that settles this meeting. */
  function isRepeat(real: object, shown: unknown): boolean {
    const partners = compared.get(real)
    // With `serialize`, a second reference to an object can come back garbled from inside a Map.
    if (partners && (serialize || partners.has(shown) || shown === '[CIRCULAR]')) return true
    compared.set(real, (partners ?? new Set()).add(shown))
    return false
  }

  const compare: Compare = (real, shown, key) => {
    if (Object.is(real, shown)) return true
    if (isObject(real) && (isRepeat(real, shown) || (anyInstance && isInstance(real)))) return true
    if (matches(real, shown, compare)) return true
    const replaced = replacer ? replacer(key, real) : real
    if (Object.is(replaced, real)) return false
    return Object.is(replaced, shown) || matches(replaced, shown, compare)
  }

  return compare(root, shownRoot, '')
}
