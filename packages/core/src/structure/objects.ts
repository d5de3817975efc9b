export const isObject = (value: unknown): value is Record<PropertyKey, unknown> =>
  typeof value === 'object' && !!value

type Inheriting = { __proto__?: unknown } | undefined

/** An object literal of this realm, with no `__proto__` key of its own. */
export const isOrdinary = (value: unknown): boolean =>
  (value as Inheriting)?.__proto__ === ({} as Inheriting)!.__proto__

/** An object literal or one with no prototype, from any realm. */
export const isPlainObject = (value: unknown): value is Record<PropertyKey, unknown> =>
  isObject(value) && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype)

export const hasOwn = (object: object, key: PropertyKey): boolean =>
  Object.prototype.hasOwnProperty.call(object, key)

/** `Map`, `Date`, `Number` and so on, for a value of any realm. */
export const kindOf = (value: unknown): string => ({}).toString.call(value).slice(8, -1)
