// The extension sends JSON, in which a Map or Set is `{}` and a BigInt throws. Each gets a stand-in
// that has a readable JSON form, yet is still what a sanitizer, predicate or replacer expects.
import { isObject } from '@stapel/core/internal'

export const MAP = '[Map]'
export const SET = '[Set]'
export const DATE = '[Date]'
export const BIGINT = '[BigInt]'

const needsStandIn = (value: unknown): boolean =>
  typeof value === 'bigint' || value instanceof Map || value instanceof Set || value instanceof Date

/** Whether JSON is made from the object's keys, and they are worth looking through. */
const isOpen = (value: unknown): value is Record<string, unknown> =>
  isObject(value) &&
  (Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]') &&
  typeof value.toJSON !== 'function'

function hasStandIns(root: unknown): boolean {
  const found = new Set([root])
  for (const value of found) {
    if (needsStandIn(value)) return true
    if (!isOpen(value)) continue
    for (const child of Object.values(value))
      if (typeof child === 'object' || typeof child === 'bigint') found.add(child)
  }
  return false
}

function withJSON<T extends object>(standIn: T, json: object): T {
  return Object.defineProperty(standIn, 'toJSON', { value: () => json })
}

type Copies = Map<unknown, unknown>

function copy(value: unknown, copies: Copies, collections: Copies): unknown {
  if (typeof value === 'bigint') return withJSON(Object(value), { [BIGINT]: String(value) })
  const known = copies.get(value) ?? collections.get(value)
  if (known) return known
  if (value instanceof Date) return withJSON(new Date(value), { [DATE]: value.toJSON() })

  if (value instanceof Map || value instanceof Set) {
    const items: unknown[] = []
    const standIn =
      value instanceof Map
        ? withJSON(new Map(), { [MAP]: items })
        : withJSON(new Set(), { [SET]: items })
    collections.set(value, standIn)
    const inner = copies === collections ? copies : new Map()
    for (const original of value) {
      const item = copy(original, inner, collections)
      items.push(item)
      if (standIn instanceof Map) standIn.set(...(item as [unknown, unknown]))
      else standIn.add(item)
    }
    return standIn
  }

  if (!isOpen(value)) return value
  const result = Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value))
  copies.set(value, result)
  for (const [key, property] of Object.entries(Object.getOwnPropertyDescriptors(value))) {
    const own = { enumerable: true, writable: true, configurable: true }
    Object.defineProperty(
      result,
      key,
      property.enumerable ? { ...own, value: copy(value[key], copies, collections) } : property,
    )
  }
  return result
}

/**
 * `value` ready for the extension. Plain data comes back as the same object. With `apart`, the items
 * of a collection share no object with the outside: `serialize` garbles such references.
 */
export function readable<T>(value: T, apart?: boolean): T {
  if (!hasStandIns(value)) return value
  const copies: Copies = new Map()
  return copy(value, copies, apart ? new Map() : copies) as T
}

/** The JSON form of `value`, with cycles cut. */
export function plainCopy<T extends object>(value: T): T {
  const path: unknown[] = []
  return JSON.parse(
    JSON.stringify(readable(value), function (_key, child: unknown) {
      if (!isObject(child)) return child
      path.length = path.indexOf(this) + 1
      if (path.includes(child)) return '[CIRCULAR]'
      path.push(child)
      return child
    }),
  )
}
