import { collection } from '@stapel/collection'
import { mergeThreeWay } from '@stapel/core/internal'
import { expect, test } from 'vitest'
import { mergeParts, packRecord, unpackKeys } from './contents.js'

const generator = (seed) => (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit

const table = (size) => collection(Array.from({ length: size }, (_, id) => [id, { a: 0, b: 0 }]))

function merge(states, merger = mergeThreeWay) {
  const [base, ours, theirs] = states.map((state) => packRecord({ state }).parts)
  return unpackKeys(mergeParts({ base, ours, theirs }, merger))
}

test('a tab that never sees the rows of another keeps them, in the order they were added', () => {
  const random = generator(11)
  let rows = table(300)
  const tabs = [rows, rows]
  const expected = new Map(rows)
  for (let step = 0; step < 300; step++) {
    const tab = random(2)
    const base = tabs[tab]
    const [id, field] = [random(3) ? random(40) : `new ${step}`, 'ab'[tab]]
    if (base.has(id) && !expected.has(id)) continue
    if (base.has(id) && !random(4)) {
      tabs[tab] = base.without(id)
      expected.delete(id)
    } else if (base.has(id) || typeof id === 'string') {
      tabs[tab] = base.with(id, { ...base.get(id), [field]: step + 1 })
      expected.set(id, { ...expected.get(id), [field]: step + 1 })
    }
    rows = merge([base, tabs[tab], rows].map((rows) => ({ slice: { rows } }))).slice.rows
  }
  expect([...rows]).toEqual([...expected])
})

test('a row that we moved to the end goes there, and they keep their rows', () => {
  const base = table(300)
  const [ours, theirs] = [base.without(5).with(5, 'moved'), base.with('x', 1).without(7)]
  const { rows } = merge([base, ours, theirs].map((rows) => ({ rows })))
  expect([rows.size, rows.get(5), rows.has(7), [...rows.keys()].slice(-2).sort()]).toEqual([
    300,
    'moved',
    false,
    [5, 'x'],
  ])
})

test('where both changed a value ours stays, and the conflict has its whole path', () => {
  const base = table(300)
  const paths = []
  const merger = (base, ours, theirs) =>
    mergeThreeWay(base, ours, theirs, ({ path, ours }) => (paths.push(path), ours))
  const sides = [base, base.with(5, { a: 1, b: 0 }), base.with(5, { a: 2, b: 2 })]
  const { slice } = merge(
    sides.map((rows) => ({ slice: { rows } })),
    merger,
  )
  expect([slice.rows.get(5), paths]).toEqual([{ a: 1, b: 2 }, [['slice', 'rows', 5, 'a']]])
})

test('a key that is an object is one key, although they have read a copy of it', () => {
  const key = { x: 1 }
  const base = table(300).with(key, 1)
  const theirs = table(300).with({ x: 1 }, 1).with('theirs', 1)
  const { rows } = merge([base, base.with(key, 2), theirs].map((rows) => ({ rows })))
  expect([...rows].slice(300)).toEqual([
    [key, 2],
    ['theirs', 1],
  ])
})

test('the rows of objects with different ids are not blended', () => {
  const rows = table(300)
  const { board } = merge([
    { board: { id: 1, rows } },
    { board: { id: 1, rows: rows.with('ours', 1) } },
    { board: { id: 2, rows: rows.with('theirs', 1) } },
  ])
  expect([board.id, [...board.rows.keys()].slice(300)]).toEqual([1, ['ours']])
})

test('the merge does not go over the rows that only they have changed', () => {
  let reads = 0
  const counted = () => new Proxy({ a: 1 }, { get: (row, key) => (reads++, row[key]) })
  const base = table(1000)
  const theirs = [...base.keys()].slice(1).reduce((rows, id) => rows.with(id, counted()), base)
  reads = 0
  const { rows } = merge(
    [base, base.with(0, 'edited').with('new', 1), theirs].map((rows) => ({ rows })),
  )
  expect([reads, rows.size, rows.get(0), rows.get(9).a]).toEqual([0, 1001, 'edited', 1])
})
