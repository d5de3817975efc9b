import type { CollectionKind } from './collection-kind.js'
import { isObject } from './objects.js'

// Not imported, since Metro would then ship the rest of the structure module with `shallow`.
const COLLECTION = /* @__PURE__ */ Symbol.for('stapel.collection')

type Pairs = Iterable<readonly [unknown, unknown]>

function samePairs(a: Pairs, b: Pairs): boolean {
  const left = new Map(a)
  const right = new Map(b)
  if (left.size !== right.size) return false
  for (const [key, value] of left) {
    if (!Object.is(value, right.get(key)) || !right.has(key)) return false
  }
  return true
}

// Steps both in turn, so that an endless iterable is read only up to the first difference.
function sameSequence(a: Iterable<unknown>, b: Iterable<unknown>): boolean {
  const rest = b[Symbol.iterator]()
  for (const value of a) {
    const other = rest.next()
    if (other.done || !Object.is(value, other.value)) return false
  }
  return !!rest.next().done
}

const isIterable = (value: object): value is Iterable<unknown> => Symbol.iterator in value
const hasEntries = (value: object): value is { entries(): Pairs } => 'entries' in value

/**
 * Whether two values are the same one level deep: objects by their own keys, Map and Set in any
 * order, other iterables in order. Two Dates have no keys, and so are equal.
 *
 * @example
 * shallow({ a: 1 }, { a: 1 }) // true
 */
export function shallow<T>(a: T, b: T): boolean {
  if (Object.is(a, b)) return true
  if (!isObject(a) || !isObject(b)) return false
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false
  if (!isIterable(a) || !isIterable(b)) return samePairs(Object.entries(a), Object.entries(b))
  // With the same prototype, `b` is a collection if `a` is.
  const kind = (a as { [COLLECTION]?: CollectionKind })[COLLECTION]
  if (kind) return !kind.changedKeys(a as never, b as never).length
  if (Array.isArray(a) || !hasEntries(a) || !hasEntries(b)) return sameSequence(a, b)
  return samePairs(a.entries(), b.entries())
}
