import { collection } from '@stapel/collection'
import { ABSENT, equal, mergeThreeWay } from '@stapel/core/internal'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'

const card = (id, title = id) => ({ id, title })
const [a, b, c] = ['a', 'b', 'c'].map((id) => card(id))
const map = (object) => new Map(Object.entries(object))

function conflictsOf(base, ours, theirs) {
  const conflicts = []
  mergeThreeWay(base, ours, theirs, (conflict) => (conflicts.push(conflict), conflict.ours))
  return conflicts
}

describe.each([
  ['a Map', (entries) => new Map(entries)],
  ['a collection', collection],
])('in copies of %s, a key that is an object is one key', (_, make) => {
  const keys = () => [{ x: 1 }, new Date(5), {}, {}, { x: 2 }]
  const copy = (...values) =>
    make(keys().flatMap((key, at) => (values[at] ? [[key, values[at]]] : [])))

  it('whether it is edited, removed or added', () => {
    const ours = copy(2, 1, 1, 1)
    const merged = mergeThreeWay(copy(1, 1, 1, 1), ours, copy(1, 0, 1, 3, 4))
    expect([...merged]).toEqual([...copy(2, 0, 1, 3, 4)])
    expect(merged.get([...ours.keys()][0])).toBe(2)
    expect([...mergeThreeWay(copy(1, 1), copy(0, 1), copy(1, 2))]).toEqual([...copy(0, 2)])
  })

  it('but two keys that are alike stay apart', () => {
    const [first, second] = [{}, {}]
    const both = make([
      [first, 1],
      [second, 2],
    ])
    expect(mergeThreeWay(both, both, make([[second, 3]])).get(second)).toBe(3)
  })
})

describe('keeps both changes, with no conflict', () => {
  it.each([
    ['nested keys', { p: { x: 0, y: 0 } }, { p: { x: 1, y: 0 } }, { p: { x: 0 } }, { p: { x: 1 } }],
    ['appended items', [a], [a, b], [a, c], [a, c, b]],
    ['equal appended primitives', [1], [1, 1], [1, 1], [1, 1, 1]],
    ['equal appended objects', [], [{ n: 1 }], [{ n: 1 }], [{ n: 1 }, { n: 1 }]],
    ['a move and an edit', [a, b], [b, a], [card('a', 'x'), b], [b, card('a', 'x')]],
    ['a move and an append', [a, b], [b, a], [a, b, c], [b, a, c]],
    ['an append and a move', [a, b], [a, b, c], [b, a], [b, a, c]],
    ['a removal and an append', ['a', 'b'], ['b'], ['a', 'b', 'c'], ['b', 'c']],
    ['cells of a board', [0, 0, 0, 0], [1, 0, 1, 0], [0, 2, 0, 0], [1, 2, 1, 0]],
    ['an item with no id', [{ x: 0, y: 0 }], [{ x: 1, y: 0 }], [{ x: 0, y: 1 }], [{ x: 1, y: 1 }]],
    ['a list that both made', {}, { list: [1] }, { list: [2] }, { list: [2, 1] }],
    ['a record that both made', {}, { by: { x: 1 } }, { by: { y: 1 } }, { by: { x: 1, y: 1 } }],
    ['Sets', new Set([1]), new Set([1, 2]), new Set([3]), new Set([3, 2])],
    ['Maps', map({ x: 0 }), map({ x: 1 }), map({ y: 0, x: 0 }), map({ y: 0, x: 1 })],
    ['items that share an id', [], [a, a], [b], [b, a, a]],
  ])('%s', (_, base, ours, theirs, merged) => {
    expect(equal(mergeThreeWay(base, ours, structuredClone(theirs)), merged)).toBe(true)
    expect(conflictsOf(base, ours, theirs)).toEqual([])
  })
})

describe('reports a conflict', () => {
  it.each([
    ['one value', { n: 5 }, { n: 6 }, { n: 7 }, ['n']],
    ['the same change twice', { n: 5 }, { n: 6 }, { n: 6 }, ['n']],
    ['a field of an item', [a], [card('a', 'x')], [card('a', 'y')], ['a', 'title']],
    ['an edit and a removal', [a], [card('a', 'x')], [], ['a']],
    ['two removals', [a], [], [], ['a']],
    ['one item added twice', [], [a], [a], ['a']],
    ['one coordinate', [0, 0], [1, 0], [2, 0], [0]],
    ['different ids', { user: a }, { user: { ...a, admin: true } }, { user: b }, ['user']],
    ['rival objects', {}, { user: { name: 'a', admin: true } }, { user: { name: 'b' } }, ['user']],
    ['two orders', [a, b, c], [b, a, c], [a, c, b], []],
  ])('%s', (_, base, ours, theirs, path) => {
    expect(conflictsOf(base, ours, theirs).map((conflict) => conflict.path)).toEqual([path])
    expect(mergeThreeWay(base, ours, theirs)).toBe(ours)
    expect(mergeThreeWay(base, ours, theirs, (conflict) => conflict.theirs)).toEqual(theirs)
  })

  it('with ABSENT for what a side lacks', () => {
    expect(conflictsOf({ n: 1 }, {}, { n: undefined })).toEqual([
      { path: ['n'], base: 1, ours: ABSENT, theirs: undefined },
    ])
  })
})

it('keeps the identity of what a copy left unchanged', () => {
  const ours = { rows: [a, b, { at: new Date(0) }], bytes: new Uint8Array(2), tags: new Set([1]) }
  const theirs = structuredClone(ours)
  theirs.rows[0].title = 'new'
  const merged = mergeThreeWay(ours, ours, theirs)
  expect(merged).toEqual(theirs)
  for (const key of ['bytes', 'tags']) expect(merged[key]).toBe(ours[key])
  for (const index of [1, 2]) expect(merged.rows[index]).toBe(ours.rows[index])
})

it('treats a __proto__ key as data', () => {
  const merged = mergeThreeWay({}, { n: 1 }, JSON.parse('{"__proto__":{"admin":true}}'))
  expect([merged.admin, Object.keys(merged)]).toEqual([undefined, ['__proto__', 'n']])
})

it('ends on cycles, and on nesting deeper than the call stack', () => {
  const ring = (fields) => {
    const node = { ...fields }
    return Object.assign(node, { self: node })
  }
  const merged = mergeThreeWay(ring({ x: 0, y: 0 }), ring({ x: 1, y: 0 }), ring({ x: 0, y: 1 }))
  expect(merged).toMatchObject({ x: 1, y: 1 })
  const chain = (end) => Array.from({ length: 20_000 }).reduce((next) => ({ next }), end)
  expect(equal(chain(1), chain(1))).toBe(true)
  expect(equal(chain(1), chain(2))).toBe(false)
})

it.each([
  ['with ids', (n) => ({ id: n, n })],
  ['without ids', (n) => ({ n })],
  ['that are all equal', () => ({ n: 0 })],
])('reads each row of a long list %s a bounded number of times', (_, row) => {
  let reads = 0
  const counted = (n) => new Proxy(row(n), { get: (target, key) => (reads++, target[key]) })
  const rows = () => Array.from({ length: 2000 }, (_, n) => counted(n))
  const merged = mergeThreeWay(rows(), [...rows().reverse(), 'ours'], ['theirs', ...rows()])
  expect(merged).toHaveLength(2002)
  expect(reads).toBeLessThan(2000 * 100)
})

it('gives the other side where one side changed nothing', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(0, 1, 'a', null, undefined, NaN),
      fc.array(tie('value'), { maxLength: 5 }),
      fc.dictionary(fc.constantFrom('id', 'x', 'y'), tie('value'), { noNullPrototype: true }),
      fc.array(fc.tuple(fc.nat(3), tie('value')), { maxLength: 4 }).map((all) => new Map(all)),
      fc.array(fc.nat(4)).map((items) => new Set(items)),
    ),
  }))
  const lists = fc.array(value, { maxLength: 6 })
  const property = fc.property(lists, lists, (base, changed) => {
    expect(equal(mergeThreeWay(base, structuredClone(base), changed), changed)).toBe(true)
    expect(mergeThreeWay(base, changed, structuredClone(base))).toBe(changed)
    expect(conflictsOf(base, base, changed)).toEqual([])
  })
  fc.assert(property, { seed: 1, numRuns: 1000 })
})
