// Without tab sync, a tab's collection never gets the rows that others have saved, so it differs
// from the stored one by more and more. Merging into ours would go over all of that at each write.
// Here our few changed rows are merged instead, and put into theirs.
import {
  COLLECTION,
  idOf,
  isCollection,
  isObject,
  shapeOf,
  type AnyCollection,
  type Versions,
} from '@stapel/core/internal'
import type { Fields } from '../../../objects.js'

export type Merge = (base: unknown, ours: unknown, theirs: unknown) => unknown

type Rows = Map<unknown, unknown>

/** Undefined if we did more than edit, remove and append rows whose keys are primitives. */
function replay(versions: Versions<AnyCollection>, merge: Merge): AnyCollection | undefined {
  const { base, ours, theirs } = versions
  const kind = ours[COLLECTION]
  const changes = kind.changedRows(base, ours)
  const added = changes.flatMap(({ before, after }) =>
    after && !(before && Object.is(before.key, after.key)) ? [after] : [],
  )
  if (added.some(({ key }) => base.has(key))) return undefined
  if (added.length && kind.rows(ours, added[0]!.position).length > added.length) return undefined

  const rows = changes.flatMap(({ before, after }) => [before ?? after!, after ?? before!])
  const keys = [...new Set(rows.map(({ key }) => key))]
  // They have a copy of a key that is an object.
  if (keys.some(isObject)) return undefined
  const [old, mine, other] = [base, ours, theirs].map(
    (side): Rows => new Map(keys.filter((key) => side.has(key)).map((key) => [key, side.get(key)])),
  )
  const merged = merge(old, mine, other) as Rows
  return keys.reduce<AnyCollection>(
    (all, key) => (merged.has(key) ? all.with(key, merged.get(key)) : all.without(key)),
    theirs,
  )
}

const areBranches = (sides: unknown[]): sides is Fields[] =>
  sides.every((side) => shapeOf(side) === 'Object' && Object.is(idOf(side), idOf(sides[0])))

/**
 * Readies three decoded versions of an object for `mergeThreeWay`, in place. With `merge`, each
 * collection that can be replayed is replaced by the result in all three. Gives whether any was.
 */
export function settleCollections(parents: Fields[], merge?: Merge): boolean {
  let isSettled = false
  for (const key of Object.keys(parents[0]!)) {
    const sides = parents.map((parent) => parent[key])
    // Under the key, so that a conflict is reported with its whole path.
    const below: Merge | undefined =
      merge &&
      ((base, ours, theirs) =>
        (merge({ [key]: base }, { [key]: ours }, { [key]: theirs }) as Fields)[key])
    if (sides.every(isCollection)) {
      const [base, ours, theirs] = sides as [AnyCollection, AnyCollection, AnyCollection]
      const kind = ours[COLLECTION]
      const result = below && base !== theirs && replay({ base, ours, theirs }, below)
      if (result) for (const parent of parents) parent[key] = result
      // Positions that rows were given while reading say nothing of how they moved. In a collection
      // that is built anew, the merge goes by keys.
      else if (!kind.sameKeys(base, theirs)) parents[2]![key] = kind.from(theirs)
      isSettled ||= !!result
    } else if (areBranches(sides) && settleCollections(sides, below)) isSettled = true
  }
  return isSettled
}
