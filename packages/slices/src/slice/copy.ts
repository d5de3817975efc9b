import { isObject, isPlainObject } from '@stapel/core/internal'

/** A deep copy of plain objects, arrays, Maps, Sets and Dates. Other instances are shared. */
export function copy<T>(value: T, copies: Map<object, unknown> = new Map()): T {
  if (!isObject(value)) return value
  if (copies.has(value)) return copies.get(value) as T
  const prototype: unknown = Object.getPrototypeOf(value)
  const begin = <C>(empty: C): C => {
    copies.set(value, empty)
    return empty
  }

  if (prototype === Date.prototype) return begin(new Date(+value)) as T
  if (value instanceof Map && prototype === Map.prototype) {
    const map = begin(new Map())
    value.forEach((item, key) => map.set(copy(key, copies), copy(item, copies)))
    return map as T
  }
  if (value instanceof Set && prototype === Set.prototype) {
    const set = begin(new Set())
    value.forEach((item) => set.add(copy(item, copies)))
    return set as T
  }
  if (Array.isArray(value)) {
    const array = begin(value.slice())
    value.forEach((item, index) => (array[index] = copy(item, copies)))
    return array as T
  }
  if (!isPlainObject(value)) return value
  const object = begin(Object.create(prototype as object | null))
  for (const key of Reflect.ownKeys(value)) {
    const property = Object.getOwnPropertyDescriptor(value, key)!
    if ('value' in property) {
      property.value = copy(property.value, copies)
      property.writable = true
    }
    Object.defineProperty(object, key, { ...property, configurable: true })
  }
  return object as T
}
