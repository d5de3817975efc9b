import { isPlainObject } from '@stapel/core/internal'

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

/** `wrap` is applied to each function that is read. */
export function createFieldView(first: unknown, wrap: (fn: object) => unknown): FieldView {
  const keys = new Set<PropertyKey>()
  let state = first as Fields
  let everything = !isPlainObject(first)

  const traps: ProxyHandler<object> = {
    get(_, key) {
      keys.add(key)
      const value = state[key]
      return typeof value === 'function' && key !== 'constructor' ? wrap(value) : value
    },
    has(_, key) {
      keys.add(key)
      return key in state
    },
    ownKeys() {
      everything = true
      return Reflect.ownKeys(state)
    },
    getOwnPropertyDescriptor(_, key) {
      keys.add(key)
      const property = Object.getOwnPropertyDescriptor(state, key)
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
      for (const key of keys) {
        if (!Object.is(state[key], next[key]) || key in state !== key in next) return false
      }
      // An event handler may yet read a field that no render did.
      state = next
      return true
    },
    readAll: () => void (everything = true),
  }
}
