import { changedEntries, childAt, shapeOf } from './children.js'
import { COLLECTION, isCollection, type AnyCollection } from './collection-kind.js'
import { isObject, kindOf } from './objects.js'

type Expect = (a: unknown, b: unknown) => void

const isTypedArray = (value: object): boolean => ArrayBuffer.isView(value) && 'length' in value

/** Compares two objects of one kind on the surface, and passes on the children that must be equal. */
export function matches(a: object, b: object, expect: Expect): boolean {
  const shape = shapeOf(a)
  if (shape !== shapeOf(b)) return false
  if (shape === 'Array' || isTypedArray(a)) {
    const [left, right] = [a, b] as [unknown[], unknown[]]
    if (left.length !== right.length) return false
    for (let index = 0; index < left.length; index++) expect(left[index], right[index])
  } else if (shape === 'Map' || shape === 'Set') {
    expect([...(a as Set<unknown>)], [...(b as Set<unknown>)])
  } else if (isCollection(a) && !a[COLLECTION].sameKeys(a, b as AnyCollection)) {
    // As in a Map, a key that is an object may be a copy.
    if (a.size !== (b as AnyCollection).size || !changedEntries(a, b).some(isObject)) return false
    expect([...a], [...(b as AnyCollection)])
  } else if (shape) {
    for (const key of changedEntries(a, b)) expect(childAt(a, key), childAt(b, key))
  } else return kindOf(a) === 'Date' && Object.is(+a, +b)
  return true
}

/**
 * Whether two values hold the same data. What comes from storage or another tab is a copy, so
 * identity alone cannot tell whether it changed. Order counts, except that of an object's keys.
 * Dates and typed arrays are compared by content; other instances are equal only to themselves.
 */
export function equal(first: unknown, second: unknown): boolean {
  const compared = new Map<unknown, Set<unknown>>()
  // A list and not recursion, since a state may nest deeper than the call stack.
  const pending: [unknown, unknown][] = []
  let alike = true
  const expect: Expect = (a, b) => {
    if (Object.is(a, b)) return
    alike &&= isObject(a) && kindOf(a) === kindOf(b)
    if (alike) pending.push([a, b])
  }
  expect(first, second)
  for (const [a, b] of pending) {
    const partners = compared.get(a) ?? new Set()
    if (partners.has(b)) continue
    compared.set(a, partners.add(b))
    if (!alike || !matches(a as object, b as object, expect)) return false
  }
  return alike
}
