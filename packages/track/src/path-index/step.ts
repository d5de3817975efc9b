// One step along a path into the state. The probe and the index must take it in the same way.
import { isObject, isPlainObject } from '@stapel/core/internal'

export type Kind = 'primitive' | 'object' | 'array' | 'map' | 'set' | 'date' | 'instance'

/** The value under a key that is not there, which `in` and `has` tell from `undefined`. */
export const MISSING: unique symbol = /* @__PURE__ */ Symbol('missing')
/** The key for the size of a Map or Set, where any other key could be an entry's. */
export const SIZE: unique symbol = /* @__PURE__ */ Symbol('size')

export function kindOf(value: unknown): Kind {
  if (!isObject(value)) return 'primitive'
  // By prototype, because a subclass may keep anything anywhere.
  switch (Object.getPrototypeOf(value)) {
    case Object.prototype:
      return 'object'
    case Array.prototype:
      return 'array'
    case Map.prototype:
      return 'map'
    case Set.prototype:
      return 'set'
    case Date.prototype:
      return 'date'
    default:
      return isPlainObject(value) ? 'object' : 'instance'
  }
}

export function step(kind: Kind, holder: unknown, key: unknown): unknown {
  if (kind === 'object' || kind === 'array') {
    const value = (holder as Record<string, unknown>)[key as string]
    return value !== undefined || (key as string) in (holder as object) ? value : MISSING
  }
  if (kind === 'date') return +(holder as Date)
  if (kind !== 'map' && kind !== 'set') return MISSING
  const collection = holder as Map<unknown, unknown>
  if (key === SIZE) return collection.size
  return collection.has(key) ? kind === 'set' || collection.get(key) : MISSING
}
