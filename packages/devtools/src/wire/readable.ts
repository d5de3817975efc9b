// The extension sends JSON, in which a Map or Set is `{}` and a BigInt throws. Each gets a stand-in
// that has a readable JSON form, yet is still what a sanitizer, predicate or replacer expects.
import { isObject, kindOf } from '@stapel/core/internal'

export const MAP = '[Map]'
export const SET = '[Set]'
export const DATE = '[Date]'
export const BIGINT = '[BigInt]'

const needsStandIn = (value: unknown): boolean =>
  typeof value === 'bigint' || value instanceof Map || value instanceof Set || value instanceof Date

const isRecord = (value: object): boolean => Array.isArray(value) || kindOf(value) === 'Object'

/** Whether JSON is made from the object's keys, and they are worth looking through. */
const isOpen = (value: unknown): value is Record<string, unknown> =>
  isObject(value) &&
  // The keys of a typed array, a DOM node or a window are many, and hold nothing of the state's.
  (isRecord(value) || !(ArrayBuffer.isView(value) || 'addEventListener' in value)) &&
  typeof value.toJSON !== 'function'

/**
 * The values that need a stand-in, and the objects that lead to them. Only those are copied: a copy
 * of a class instance lacks its private fields, which a sanitizer or predicate may read.
 */
function findAffected(root: unknown): Set<unknown> {
  const parents = new Map<unknown, unknown[]>([[root, []]])
  const affected = new Set<unknown>()
  for (const value of parents.keys()) {
    if (needsStandIn(value)) affected.add(value)
    const isCollection = value instanceof Map || value instanceof Set
    for (const child of isCollection ? value : isOpen(value) ? Object.values(value) : []) {
      if (typeof child !== 'object' && typeof child !== 'bigint') continue
      if (!parents.has(child)) parents.set(child, [])
      parents.get(child)!.push(value)
    }
  }
  for (const value of affected) for (const parent of parents.get(value)!) affected.add(parent)
  return affected
}

function withJSON<T extends object>(standIn: T, json: object): T {
  return Object.defineProperty(standIn, 'toJSON', { value: () => json })
}

type Copies = Map<unknown, unknown>

/**
 * `root` ready for the extension. Plain data comes back as the same object. With `apart`, the items
 * of a collection share no object with the outside: `serialize` garbles such references.
 */
export function readable<T>(root: T, apart?: boolean): T {
  const affected = findAffected(root)
  const outside: Copies = new Map()
  const collections: Copies = new Map()

  function copyCollection(value: Map<unknown, unknown> | Set<unknown>): object {
    const items: unknown[] = []
    const standIn =
      value instanceof Map
        ? withJSON(new Map(), { [MAP]: items })
        : withJSON(new Set(), { [SET]: items })
    collections.set(value, standIn)
    const copies = apart ? new Map() : outside
    for (const original of value) {
      if (standIn instanceof Map) {
        const [key, item] = (original as unknown[]).map((part) => copy(part, copies))
        items.push([key, item])
        standIn.set(key, item)
      } else {
        items.push(copy(original, copies))
        standIn.add(items[items.length - 1])
      }
    }
    return standIn
  }

  function copy(value: unknown, copies: Copies): unknown {
    if (typeof value === 'bigint') return withJSON(Object(value), { [BIGINT]: String(value) })
    const known = copies.get(value) ?? collections.get(value)
    if (known) return known
    if (value instanceof Date) return withJSON(new Date(value), { [DATE]: value.toJSON() })
    if (value instanceof Map || value instanceof Set) return copyCollection(value)
    if (!isOpen(value) || !(affected.has(value) || (copies !== outside && isRecord(value))))
      return value

    const result = Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value))
    copies.set(value, result)
    for (const [key, property] of Object.entries(Object.getOwnPropertyDescriptors(value))) {
      const own = { enumerable: true, writable: true, configurable: true }
      Object.defineProperty(
        result,
        key,
        property.enumerable ? { ...own, value: copy(value[key], copies) } : property,
      )
    }
    return result
  }

  return copy(root, outside) as T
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
