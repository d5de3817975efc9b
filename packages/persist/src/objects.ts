import { kindOf } from '@stapel/core/internal'

export type Fields = Record<string, unknown>

/** An object that is its keys: not an array, a Map or a Date. */
export const hasFields = (value: unknown): value is Fields => kindOf(value) === 'Object'

/** The keys, of either object, whose values are not the same in both. */
export const changedKeys = (a: Fields, b: Fields): string[] =>
  Object.keys({ ...a, ...b }).filter((key) => !Object.is(a[key], b[key]))
