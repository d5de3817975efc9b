import {
  changedKeys,
  childAt,
  COLLECTION,
  equal,
  isCollection,
  isObject,
  loadedCollectionKind,
  shapeOf,
  type AnyCollection,
} from '@stapel/core/internal'
import { snapshot } from './snapshot.js'

/** The rows of a collection are the app's own objects, and may hold functions. */
function hasSameRows(a: AnyCollection, b: AnyCollection): boolean {
  if (a.size !== b.size) return false
  const changed = changedKeys(a, b)
  const hasSameKeys = a[COLLECTION].sameKeys(a, b)
  // Other keys may still be alike if they are objects, which come back from a storage as copies.
  if (!hasSameKeys && !changed.some(isObject)) return false
  const dataOf = (rows: AnyCollection): unknown =>
    snapshot(hasSameKeys ? changed.map((key) => rows.get(key)) : [...rows])
  return matches(dataOf(a), dataOf(b))
}

/** Goes down both values side by side, and never into what they share. */
function matches(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true
  const shape = shapeOf(a)
  if (!shape || shape !== shapeOf(b)) return equal(a, b)
  if (isCollection(a)) return hasSameRows(a, b as AnyCollection)
  if (shape === 'Map' || shape === 'Set') return matches([...(a as [])], [...(b as [])])
  const [left, right] = [a, b] as [object, object]
  return changedKeys(left, right).every((key) => matches(childAt(left, key), childAt(right, key)))
}

/** Whether two snapshots would be stored alike. Unlike `equal`, it sees the rows of a collection as data. */
export const isSameData = (a: unknown, b: unknown): boolean =>
  equal(a, b) || (!!loadedCollectionKind() && matches(a, b))
