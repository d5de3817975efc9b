// A structured clone, as IndexedDB makes, keeps only the enumerable properties of an instance, and a
// collection has none. So a storage of records gets twins that have one: the tag of the JSON format.
import {
  childrenOf,
  containerLike,
  isCollection,
  isObject,
  shapeOf,
  type AnyCollection,
  type Entries,
} from '@stapel/core/internal'

const TAG = '$stapel'

/** The stand-in for an object, or undefined if its children are to be looked at. */
type Swap = (value: Record<PropertyKey, unknown>) => unknown

/**
 * `root` with its parts swapped. Only the containers that lead to one are copied. Those that lead to
 * none are added to `plain`, and not looked at again.
 */
function swapParts(root: unknown, swap: Swap, plain: WeakSet<object>): unknown {
  const results = new Map<unknown, unknown>()
  function visit(value: unknown): unknown {
    if (!isObject(value) || plain.has(value)) return value
    // Until its result is known, a container stands for itself, which ends a cycle.
    if (!results.has(value)) results.set(value, value).set(value, swap(value) ?? rebuild(value))
    return results.get(value)
  }
  function rebuild(container: object): object {
    const children = shapeOf(container) ? childrenOf(container) : []
    const swapped: Entries = children.map(([key, child]) => [key, visit(child)])
    const isChanged = swapped.some(([, child], index) => !Object.is(child, children[index]![1]))
    if (isChanged) return containerLike(container, swapped)
    plain.add(container)
    return container
  }
  return visit(root)
}

/** Makes another collection of the same rows, with `properties` of its own. */
export type Twin = (collection: AnyCollection, properties?: PropertyDescriptorMap) => AnyCollection

let withoutCollections = /* @__PURE__ */ new WeakSet<object>()

export function toCloneable<T>(root: T, mayBeMutated: boolean, twin: Twin): T {
  if (mayBeMutated) withoutCollections = new WeakSet()
  const swap: Swap = (value) => {
    if (!isCollection(value)) return undefined
    // A getter, so that no row is read unless the storage does clone.
    const get = (): unknown => ['Map', swapParts([...value], swap, new WeakSet()), 'collection']
    return twin(value, { [TAG]: { get, enumerable: true } })
  }
  return swapParts(root, swap, withoutCollections) as T
}

export function fromCloned(
  root: unknown,
  from: (entries: Entries) => AnyCollection,
  twin: Twin,
): unknown {
  const swap: Swap = (value) => {
    if (isCollection(value)) return TAG in value ? twin(value) : value
    const tag = value[TAG]
    const isTag = Array.isArray(tag) && tag[2] === 'collection' && Array.isArray(tag[1])
    return isTag ? from(fromCloned(tag[1], from, twin) as Entries) : undefined
  }
  return swapParts(root, swap, new WeakSet())
}
