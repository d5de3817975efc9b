import { doubt, isPlainObject, revisionOf, type Revision } from '@stapel/core/internal'

type Fields = Record<PropertyKey, unknown>

/** A state as one component sees it, with the fields that the component has read. */
export interface FieldView {
  /** What the component gets. */
  fields: unknown
  /** Whether `next` looks the same to the component. If so, the view shows `next` from now on. */
  moveTo(next: unknown): boolean
  /** Makes every change count. */
  readAll(): void
}

/**
 * `wrap` is applied to each function or object that is read. Unless the store `tellsSetAgain`, any object in
 * it may have been mutated at any change.
 */
export function createFieldView(
  first: unknown,
  wrap: (fn: object) => unknown,
  tellsSetAgain: boolean,
): FieldView {
  /** The keys that were read, each with the contents that its value had if that is an object. */
  const read = new Map<PropertyKey, Revision | undefined>()
  let state = first as Fields
  let everything = !isPlainObject(first)

  const note = (key: PropertyKey, value?: unknown): unknown =>
    read.set(key, read.get(key) ?? revisionOf(value))

  function isSame(next: Fields, key: PropertyKey, revision: Revision | undefined): boolean {
    const value = next[key]
    if (!Object.is(state[key], value) || key in state !== key in next) return false
    if (!tellsSetAgain) doubt(value)
    return !revision || revision === revisionOf(value)
  }

  const traps: ProxyHandler<object> = {
    get(_, key) {
      // Before the read, which may throw.
      note(key)
      const value = state[key]
      note(key, value)
      return Object(value) === value && key !== 'constructor' ? wrap(value as object) : value
    },
    has: (_, key) => (note(key), key in state),
    ownKeys() {
      everything = true
      return Reflect.ownKeys(state)
    },
    getOwnPropertyDescriptor(_, key) {
      const property = Object.getOwnPropertyDescriptor(state, key)
      note(key, property?.value)
      return property && { ...property, configurable: true }
    },
    set: () => false,
  }

  return {
    // The target is not the state: a proxy of a frozen object may return only what that object holds.
    fields: everything ? first : new Proxy({}, traps),
    moveTo(next) {
      if (Object.is(next, state)) return true
      if (everything || !isPlainObject(next)) return false
      for (const [key, revision] of read) if (!isSame(next, key, revision)) return false
      // An event handler may yet read a field that no render did.
      state = next
      return true
    },
    readAll: () => void (everything = true),
  }
}
