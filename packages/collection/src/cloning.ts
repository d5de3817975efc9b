// A structured clone keeps only the enumerable properties of an instance. So a collection has one,
// which is its tag in the JSON format: a clone is a plain object that still holds every row.
import {
  isCollection,
  isObject,
  isPlainObject,
  mapChildren,
  shapeOf,
  TAG,
  type AnyCollection,
  type Entries,
} from '@stapel/core/internal'

/** That property. A getter, so that no row is read unless someone does clone. */
export const tagProperty: PropertyDescriptor = {
  enumerable: true,
  get(this: AnyCollection) {
    return ['Map', [...this], 'collection']
  },
}

/** The entries of a collection or of a clone of one. Undefined for any other value. */
export function entriesOf(value: unknown): Entries | undefined {
  if (isCollection(value)) return [...value]
  const tag = isPlainObject(value) && value[TAG]
  if (!Array.isArray(tag) || Object.keys(value as object).length > 1) return undefined
  const [kind, entries, variant] = tag as unknown[]
  const isPairs = Array.isArray(entries) && entries.every(Array.isArray)
  return kind === 'Map' && variant === 'collection' && isPairs ? (entries as Entries) : undefined
}

/** `root` with a collection in the place of each clone. Only the containers that lead to one are copied. */
export function fromCloned(root: unknown, from: (entries: Entries) => AnyCollection): unknown {
  const results = new Map<unknown, unknown>()
  function visit(value: unknown): unknown {
    if (!isObject(value) || isCollection(value)) return value
    // Until its result is known, a container stands for itself, which ends a cycle.
    if (!results.has(value)) results.set(value, value).set(value, rebuild(value))
    return results.get(value)
  }
  function rebuild(container: object): object {
    const entries = entriesOf(container)
    if (entries) return from(visit(entries) as Entries)
    return shapeOf(container) ? mapChildren(container, visit) : container
  }
  return visit(root)
}
