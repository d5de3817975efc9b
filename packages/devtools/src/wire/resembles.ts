import { hasOwn, isObject, isPlainObject } from '@stapel/core/internal'
import type { Settings } from '../types.js'

interface Leeway extends Pick<Settings, 'serialize'> {
  /** Takes a class instance for a match whatever it holds. */
  anyInstance?: boolean
}

const isInstance = (value: object): boolean =>
  !isPlainObject(value) && !(Symbol.iterator in value) && !(value instanceof Date)

const isDropped = (value: unknown): boolean =>
  value === undefined || typeof value === 'function' || typeof value === 'symbol'

/**
 * Whether `shown` is what `real` could have become on its way to the monitor and back, given that
 * the trip loses functions, prototypes and more.
 */
export function resembles(
  real: unknown,
  shown: unknown,
  { serialize, anyInstance }: Leeway = {},
): boolean {
  const replacer = isObject(serialize) ? serialize.replacer : undefined
  const compared = new Map<object, Set<unknown>>()

  function compare(mine: unknown, theirs: unknown, key: string): boolean {
    if (Object.is(mine, theirs)) return true
    const partners = isObject(mine) ? compared.get(mine) : undefined
    // With `serialize`, a second reference to an object can come back garbled from inside a Map.
    if (partners && (serialize || partners.has(theirs) || theirs === '[CIRCULAR]')) return true
    if (isObject(mine)) compared.set(mine, (partners ?? new Set()).add(theirs))
    if (matches(mine, theirs)) return true
    const replaced = replacer ? replacer(key, mine) : mine
    return !Object.is(replaced, mine) && (Object.is(replaced, theirs) || matches(replaced, theirs))
  }

  const sameItems = (mine: unknown[], theirs: unknown[]): boolean =>
    mine.length === theirs.length &&
    mine.every(
      (item, index) =>
        (isDropped(item) && theirs[index] === null) || compare(item, theirs[index], String(index)),
    )

  function matches(mine: unknown, theirs: unknown): boolean {
    if (isDropped(mine)) return theirs === undefined || typeof theirs === 'symbol'
    if (typeof mine === 'number') return mine === theirs || (!isFinite(mine) && theirs === null)
    if (!isObject(mine)) return mine === theirs
    if (mine.window === mine || (anyInstance && isInstance(mine))) return true
    if (theirs instanceof Date) return mine instanceof Date && Object.is(+mine, +theirs)
    if (theirs instanceof Error) return mine.message === theirs.message
    if (theirs instanceof RegExp) return mine.source === theirs.source
    if (theirs instanceof Map) return mine instanceof Map && sameItems([...mine], [...theirs])
    if (theirs instanceof Set) return mine instanceof Set && sameItems([...mine], [...theirs])
    if (Array.isArray(mine)) return Array.isArray(theirs) && sameItems(mine, theirs)
    // How `serialize.immutable` wraps a collection.
    if (isObject(theirs) && theirs.__serializedType__ && !mine.__serializedType__)
      return matches(mine, theirs.data)
    if (typeof mine.toJSON === 'function') {
      const json: unknown = mine.toJSON()
      const revived = isObject(theirs) && theirs.toJSON === mine.toJSON
      if (json !== mine) return matches(json, revived ? mine.toJSON.call(theirs) : theirs)
    }
    if (!isObject(theirs) || Array.isArray(theirs)) return false
    const own = (object: Record<string, unknown>, key: string): unknown =>
      hasOwn(object, key) ? object[key] : undefined
    return [...new Set([...Object.keys(mine), ...Object.keys(theirs)])].every((key) =>
      compare(own(mine, key), own(theirs, key), key),
    )
  }

  return compare(real, shown, '')
}
