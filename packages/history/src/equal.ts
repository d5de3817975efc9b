import { hasOwn, isObject, isPlainObject } from '@stapel/core/internal'

/**
 * Whether two values hold the same data. What comes from storage or another tab is a copy, so
 * identity alone cannot tell whether it changed. Class instances are equal only to themselves.
 */
export function equal(first: unknown, second: unknown): boolean {
  const compared = new Map<unknown, Set<unknown>>()
  // A list and not recursion, since a state may nest deeper than the call stack.
  const pending: [unknown, unknown][] = []
  const expect = (a: unknown, b: unknown): void => {
    if (!Object.is(a, b)) pending.push([a, b])
  }
  expect(first, second)
  for (const [a, b] of pending) {
    if (!isObject(a) || !isObject(b)) return false
    const partners = compared.get(a) ?? new Set()
    if (partners.has(b)) continue
    compared.set(a, partners.add(b))

    if (Array.isArray(a) && Array.isArray(b)) {
      if (a.length !== b.length) return false
      for (let index = 0; index < a.length; index++) expect(a[index], b[index])
    } else if ((a instanceof Map && b instanceof Map) || (a instanceof Set && b instanceof Set)) {
      expect([...a], [...b])
    } else if (isPlainObject(a) && isPlainObject(b)) {
      const keys = Object.keys(a)
      if (keys.length !== Object.keys(b).length || !keys.every((key) => hasOwn(b, key)))
        return false
      for (const key of keys) expect(a[key], b[key])
    } else if (!(a instanceof Date && b instanceof Date && Object.is(+a, +b))) return false
  }
  return true
}
