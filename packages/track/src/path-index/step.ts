// One step along a path into the state. The probe and the index must take it in the same way.
import { ABSENT, COLLECTION, isObject, shapeOf, type Shape } from '@stapel/core/internal'

export type Kind = Shape | 'Primitive' | 'Date' | 'Instance'

/** The key for the size of a Map, a Set or a collection, where any other key could be an entry's. */
export const SIZE: unique symbol = /* @__PURE__ */ Symbol('size')

/** `shapeOf`, with a name for what has no shape, and quick for what nearly every state is made of. */
export function kindOf(value: unknown): Kind {
  if (!isObject(value)) return 'Primitive'
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype === Object.prototype) return 'Object'
  if (prototype === Array.prototype) return 'Array'
  if (prototype === Date.prototype) return 'Date'
  return COLLECTION in value ? 'Collection' : (shapeOf(value) ?? 'Instance')
}

/** Whether what is inside is read as properties. */
export const hasProperties = (kind: Kind): boolean => kind === 'Object' || kind === 'Array'

/** Whether what is inside is read with `get` and `has`. */
export const hasEntries = (kind: Kind): boolean =>
  kind === 'Collection' || kind === 'Map' || kind === 'Set'

/**
 * What a selector finds under `key`, or `ABSENT`. Unlike `childAt`, it also finds what is inherited
 * or not enumerable. A Date has one child under any key, its time.
 */
export function step(kind: Kind, holder: unknown, key: unknown): unknown {
  if (hasProperties(kind)) {
    const value = (holder as Record<string, unknown>)[key as string]
    return value !== undefined || (key as string) in (holder as object) ? value : ABSENT
  }
  if (kind === 'Date') return +(holder as Date)
  if (!hasEntries(kind)) return ABSENT
  const entries = holder as ReadonlyMap<unknown, unknown>
  if (key === SIZE) return entries.size
  if (kind === 'Set') return entries.has(key) || ABSENT
  const value = entries.get(key)
  return value !== undefined || entries.has(key) ? value : ABSENT
}

export const isGetter = (kind: Kind, holder: unknown, key: unknown): boolean =>
  kind === 'Object' && !!Object.getOwnPropertyDescriptor(holder, key as string)?.get
