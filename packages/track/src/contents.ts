// References tell what changed, except for data that is mutated in place and set again.
import { hasOwn, isObject, isPlainObject } from '@stapel/core/internal'

// `Object.isFrozen` walks every key of a large object.
const frozen = /* @__PURE__ */ new WeakSet<object>()
const isFrozen = (value: object): boolean =>
  !Object.isExtensible(value) &&
  (Array.isArray(value)
    ? Object.isFrozen(value)
    : frozen.has(value) || (Object.isFrozen(value) && !!frozen.add(value)))

/** Whether a value is taken to be immutable throughout, as immer leaves it. */
export const isSettled = (value: unknown): boolean =>
  isObject(value) &&
  isFrozen(value) &&
  // Freezing does not stop a Map, a Set or a Date. Immer also shadows their methods.
  (Array.isArray(value) || isPlainObject(value) || hasOwn(value, 'clear'))

/** Calls `visit` with each mutable object that `update` puts where `state` has it already. */
export function forEachSetAgain(
  state: unknown,
  update: unknown,
  visit: (value: object) => void,
): void {
  if (!isObject(state) || !isObject(update) || update === state) return
  const keys = Object.keys(update)
  // `set({})` can only be meant as a refresh of everything.
  for (const key of keys.length ? keys : Object.keys(state)) {
    const { value } = Object.getOwnPropertyDescriptor(keys.length ? update : state, key)!
    if (isObject(value) && value === Object.getOwnPropertyDescriptor(state, key)?.value) {
      if (!isSettled(value)) visit(value)
    }
  }
}

/** The keys and values directly in a built-in container. Undefined for an instance of a class. */
export function contentsOf(value: object): unknown[] | undefined {
  if (Array.isArray(value)) return value
  if (value instanceof Date) return [+value]
  if (value instanceof Set) return [...value]
  if (value instanceof Map) return [...value.keys(), ...value.values()]
  if (isPlainObject(value)) return [...Object.keys(value), ...Object.values(value)]
  return undefined
}
