import fc from 'fast-check'
import { expect, test } from 'vitest'
import { collection } from 'stapel/collection'
import { applyPatch, diff } from '../../packages/persist/src/sync/data/patch'
import { snapshot } from '../../packages/persist/src/sync/data/snapshot'

// Few keys and values, so that two random states have much in common.
const key = fc.constantFrom('a', 'b', 'id', '__proto__')
const { value } = fc.letrec((tie) => {
  const entries = fc.array(fc.tuple(key, tie('value')), { maxLength: 3 })
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 2, NaN, 'a', null, 5n, new Date(5), Uint8Array.of(1)),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.array(fc.record({ id: key, value: tie('value') }), { maxLength: 4 }),
      fc.array(key).map((items) => new Set(items)),
      entries.map((list) => Object.fromEntries(list)),
      entries.map((list) => new Map(list)),
      entries.map((list) => collection(list)),
    ),
  }
})

/** Spells out kinds and order, which `toEqual` overlooks in a Map, a Set or a collection. */
function spelled(data) {
  if (typeof data !== 'object' || !data || data instanceof Date) return data
  const entries = data.entries
    ? [...data.entries()]
    : Object.entries(data).sort(([a], [b]) => (a < b ? -1 : 1))
  return [{}.toString.call(data), entries.map(([key, child]) => [key, spelled(child)])]
}

test('a patch that has been sent turns one snapshot into the next', () => {
  fc.assert(
    fc.property(value, value, (first, second) => {
      const before = snapshot(first)
      const after = snapshot(second, before)
      const rebuilt = applyPatch(before, structuredClone(diff(before, after)))
      expect(spelled(rebuilt)).toEqual(spelled(second))
      expect(spelled(before)).toEqual(spelled(first))
    }),
    { seed: 1, numRuns: 3000 },
  )
})
