import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { collection } from 'stapel/collection'
import { mergeThreeWay } from '../../packages/core/src/structure/merge-three-way'
import { excerptOf } from '../../packages/persist/src/sync/data/excerpt'
import { mask } from '../../packages/persist/src/sync/data/mask'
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

describe('the excerpt of a change to a long list', () => {
  const rows = Array.from({ length: 40 }, (_, id) => ({ id, done: false, text: 'row' }))
  const place = fc.nat(39)
  const edit = fc.oneof(
    place.map((at) => (list) => list.toSpliced(at, 1)),
    place.map((at) => (list, n) => list.toSpliced(at, 0, { id: `new${n}` })),
    place.map((at) => (list) => list.map((row, n) => (n === at ? { ...row, done: true } : row))),
  )
  const change = fc.array(edit, { minLength: 1, maxLength: 4 }).map((edits) => {
    const before = snapshot({ rows, title: '' })
    const after = snapshot(
      { ...before, rows: edits.reduce((list, e, n) => e(list, n), rows) },
      before,
    )
    return { before, after, sides: excerptOf(before, after, diff(before, after)) }
  })
  const check = (holds) => fc.assert(fc.property(change, holds), { seed: 1, numRuns: 200 })
  const edited = (state) => ({
    title: 'other',
    rows: state.rows.map((row) => (row.text ? { ...row, text: 'other' } : row)),
  })

  test('brings it to a snapshot that has changed elsewhere', () =>
    check(({ before, after, sides }) => {
      const other = { ...before, title: 'other' }
      expect(mergeThreeWay(...sides, other)).toEqual({ ...after, title: 'other' })
    }))

  test('tells a record that merely lacks it from one that has news', () =>
    check(({ before, after, sides }) => {
      expect(mask(after, before, [sides])).toEqual(after)
      expect(mask(after, edited(before), [sides])).toEqual(edited(after))
    }))
})
