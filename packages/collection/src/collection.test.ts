import { createRequire } from 'node:module'
import { inspect } from 'node:util'
import { collection } from '@stapel/collection'
import {
  changedKeys,
  COLLECTION,
  equal,
  loadedCollectionKind,
  mergeThreeWay,
} from '@stapel/core/internal'
import fc from 'fast-check'
import { describe, expect, it, vi } from 'vitest'

const kind = loadedCollectionKind()
const numbered = (count) => collection(Array.from({ length: count }, (_, n) => [`k${n}`, n]))
const ODD_KEYS = [
  NaN,
  0,
  -0,
  '0',
  '',
  null,
  undefined,
  true,
  1.5,
  2 ** 40,
  1n,
  {},
  {},
  [],
  () => {},
]
const KEYS = [...ODD_KEYS, Symbol('s'), Symbol('s'), Symbol.for('s')]

/** The same seed gives the same whole numbers, each below the `limit` it is asked with. */
const generator = (seed) => (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit

const differing = (a, b) =>
  new Set(
    [...a.keys(), ...b.keys()].filter(
      (key) => a.has(key) !== b.has(key) || a.get(key) !== b.get(key),
    ),
  )
const sameEntries = (a, b) => {
  const [left, right] = [[...a].flat(), [...b].flat()]
  return left.length === right.length && left.every((part, at) => Object.is(part, right[at]))
}

it.each([1, 2])('does what a Map does as it grows and shrinks, with seed %i', (seed) => {
  const random = generator(seed)
  const keys = [...KEYS, ...Array.from({ length: 1500 }, (_, n) => [n + 1, `k${n}`, { n }][n % 3])]
  const versions = []
  const model = new Map()
  let rows = collection()
  for (let step = 0; step < 30_000; step++) {
    const key = keys[random(keys.length)]
    const additionsInTen = [9, 5, 0][Math.floor(step / 5000) % 3]
    if (random(10) < additionsInTen) rows = rows.with(key, model.set(key, random(3)).get(key))
    else rows = (model.delete(key), rows.without(key))
    if (rows.size !== model.size) expect.fail(`size at step ${step}`)
    if (step % 1000 < 2) versions.push({ rows, model: new Map(model) })
  }
  for (const [at, { rows, model }] of versions.entries()) {
    expect(sameEntries(rows, model)).toBe(true)
    expect(
      keys.every((key) => rows.get(key) === model.get(key) && rows.has(key) === model.has(key)),
    ).toBe(true)
    const other = versions[at % 2 ? at - 1 : random(versions.length)]
    const expected = differing(model, other.model)
    for (const changed of [
      changedKeys(rows, other.rows),
      changedKeys(collection(model), other.rows),
    ]) {
      expect([changed.length, changed.every((key) => expected.has(key))]).toEqual([
        expected.size,
        true,
      ])
    }
    expect(equal(rows, collection(model))).toBe(true)
    expect(equal(rows, other.rows)).toBe(sameEntries(model, other.model))
  }
})

it('has every member of a ReadonlyMap, and takes the last value of a repeated key', () => {
  const rows = collection([
    ['a', 1],
    ['b', 2],
    ['a', 3],
  ])
  const visit = vi.fn()
  rows.forEach(visit, 'this')
  expect([[...rows.keys()], [...rows.values()], rows.size]).toEqual([['a', 'b'], [3, 2], 2])
  expect(visit.mock.calls).toEqual([
    [3, 'a', rows],
    [2, 'b', rows],
  ])
  expect(visit.mock.contexts).toEqual(['this', 'this'])
})

it.each(['keys', 'values', 'entries'])('has %s that go on after a break, as a Map has', (list) => {
  const restOf = (rows) => {
    const iterator = rows[list]()
    const [first] = iterator
    return [first, [...iterator]]
  }
  expect(restOf(numbered(3))).toEqual(restOf(new Map(numbered(3))))
})

it('runs no getter of a row', () => {
  const get = vi.fn()
  const row = () => Object.defineProperty({}, 'total', { get, enumerable: true })
  expect(collection([['a', row()]]).with('b', { inner: row() }).size).toBe(2)
  expect(get).not.toHaveBeenCalled()
})

it('prints a row that holds it only once', () => {
  const row = {}
  row.owner = collection([['a', row]])
  expect(inspect(row.owner, { depth: null })).toBe("Collection(1) { 'a' => { owner: [Circular] } }")
})

it('is the same collection after a change that changes nothing', () => {
  const rows = numbered(2)
  expect(rows.with('k1', 1)).toBe(rows)
  expect(rows.without('other')).toBe(rows)
})

it('shows its entries in JSON and in the console', () => {
  expect(JSON.stringify({ rows: numbered(1) })).toBe('{"rows":[["k0",0]]}')
  expect(inspect({ rows: numbered(1) })).toBe("{ rows: Collection(1) { 'k0' => 0 } }")
})

it.each([
  [{ a: 1 }, /Object\.entries/],
  [[{ id: 1 }], /\[row\.id, row\]/],
  [['ab'], /one is a string/],
])('explains wrong entries: %j', (entries, message) => {
  expect(() => collection(entries)).toThrow(message)
})

it('is one class for every copy of the module', () => {
  const keys = Array.from({ length: 100 }, () => ({}))
  const rows = collection(keys.map((key) => [key, 0]))
  const copy = createRequire(import.meta.url)('@stapel/collection')
  expect(copy.collection).not.toBe(collection)
  const other = copy.collection(rows).with(keys[7], 1)
  expect(other[COLLECTION]).toBe(rows[COLLECTION])
  expect(changedKeys(rows, other)).toEqual([keys[7]])
})

it('keeps the positions of its rows, also when rebuilt from them', () => {
  const rows = numbered(70).without('k33').without('k69').with('new', 0)
  expect(kind.rows(rows, 32, 35).map((row) => row.key)).toEqual(['k32', 'k34'])
  expect(kind.rows(rows, 69)).toEqual([{ key: 'new', value: 0, position: 70 }])
  expect(kind.changedRows(rows, kind.fromRows(kind.rows(rows).reverse()))).toEqual([])
  const far = kind.fromRows([{ key: 'a', value: 1, position: 2 ** 40 }]).with('b', 2)
  expect([far.get('a'), [...far.without('a')]]).toEqual([1, [['b', 2]]])
})

describe('after a long run of additions and removals', () => {
  function churn(rows, count) {
    for (let n = 0; n < count; n++) rows = rows.with(n, n).without(n - 10)
    return rows
  }
  /** The objects inside a collection, apart from those in `known`. */
  function partsOf(rows, known = new Set()) {
    const parts = new Set(Object.getOwnPropertySymbols(rows).map((key) => rows[key]))
    for (const part of parts) {
      for (const child of Object.values(part))
        if (Object(child) === child && !known.has(child)) parts.add(child)
    }
    return parts
  }

  it('holds no more than its rows need', () => {
    expect(partsOf(churn(collection(), 40_000)).size).toBeLessThan(25)
  })

  it('still shares all but a few nodes with the version from before it', () => {
    const before = numbered(5000)
    const after = churn(before, 40_000)
    expect(changedKeys(before, after)).toHaveLength(10)
    const { tree } = after[Object.getOwnPropertySymbols(after)[0]]
    expect(partsOf({ [Symbol()]: tree }, partsOf(before)).size).toBeLessThan(25)
  })
})

describe('a three-way merge', () => {
  const edits = fc.array(fc.tuple(fc.constantFrom('set', 'remove', 'move'), fc.nat(9), fc.nat(2)), {
    maxLength: 5,
  })
  const apply = (rows, list) =>
    list.reduce((rows, [edit, n, value]) => {
      const kept = edit === 'set' ? rows : rows.without(`k${n}`)
      return edit === 'remove' ? kept : kept.with(`k${n}`, value)
    }, rows)
  const copyIf = (copies, rows) => (copies ? collection(rows) : rows)

  it('has the entries and conflicts that Maps have, and the order of a side that alone changed', () => {
    const property = fc.property(
      edits,
      edits,
      edits,
      fc.nat(7),
      (first, ourEdits, theirEdits, copies) => {
        const start = apply(numbered(6), first)
        const versions = [start, apply(start, ourEdits), apply(start, theirEdits)]
        const [base, ours, theirs] = versions.map((rows, at) => copyIf(copies & (1 << at), rows))
        const run = (...sides) => {
          const paths = new Set()
          const merged = mergeThreeWay(
            ...sides,
            ({ path, ours }) => (path.length && paths.add(path[0]), ours),
          )
          return [Object.fromEntries(merged), merged.size, paths]
        }
        expect(run(base, ours, theirs)).toEqual(run(...versions.map((rows) => new Map(rows))))
        expect([...mergeThreeWay(base, start, theirs)]).toEqual([...theirs])
        expect([...mergeThreeWay(theirs, versions[2], base)]).toEqual([...base])
        expect(mergeThreeWay(base, ours, start)).toBe(ours)
      },
    )
    fc.assert(property, { seed: 2, numRuns: 1000 })
  })

  it('keeps our order if they only made room for a row, which gave others new positions', () => {
    const base = numbered(1)
    const theirs = mergeThreeWay(base, base, collection([['first', 0], ...base]))
    const merged = mergeThreeWay(base, base.with('ours', 0), theirs)
    expect([...merged.keys()]).toEqual(['first', 'k0', 'ours'])
  })

  it('keeps the order of our rows unless they changed that of the rows we share', () => {
    const order = (rows, ...others) =>
      [...rows.keys()].filter((key) => others.every((other) => other.has(key)))
    const property = fc.property(edits, edits, fc.nat(4), (ourEdits, theirEdits, inFront) => {
      const base = numbered(3)
      const ours = apply(base, ourEdits)
      const front = Array.from({ length: inFront }, (_, n) => [`front${n}`, n])
      const theirs = mergeThreeWay(base, base, collection([...front, ...apply(base, theirEdits)]))
      fc.pre(`${order(base, ours, theirs)}` === `${order(theirs, base, ours)}`)
      const merged = mergeThreeWay(base, ours, theirs)
      expect(order(merged, ours)).toEqual(order(ours, merged))
    })
    fc.assert(property, { seed: 2, numRuns: 500 })
  })

  it.each([false, true])('puts a removed row back in its place (into a copy: %s)', (copies) => {
    const before = numbered(4)
    const after = before.without('k1')
    const merged = mergeThreeWay(after, copyIf(copies, after.with('new', 0)), before)
    expect([...merged.keys()]).toEqual(['k0', 'k1', 'k2', 'k3', 'new'])
  })

  it('takes back a move to the end by moving that row alone, after we appended', () => {
    const before = numbered(100)
    const after = before.without('k3').with('k3', 3)
    const merged = mergeThreeWay(after, after.with('new', 0), before)
    expect(kind.changedRows(before, merged).map(({ after }) => after.key)).toEqual(['new'])
  })

  it('takes back a sort, and can be added to afterwards', () => {
    const before = numbered(100)
    const after = collection([...before].reverse())
    const merged = mergeThreeWay(after, after.without('k3'), before).with('new', 0)
    expect([...merged]).toEqual([...before.without('k3').with('new', 0)])
    expect(merged.get('k7')).toBe(7)
  })

  it('moves no row of ours when both append to versions of one collection', () => {
    const base = numbered(100).without('k3')
    const ours = base.with('ours', 0)
    const merged = mergeThreeWay(base, ours, base.with('x', 0).with('y', 0))
    expect(kind.changedRows(ours, merged).map(({ after }) => after.key)).toEqual(['x', 'y'])
  })

  it('puts what a copy appended before what we did, and moves nothing else', () => {
    const base = numbered(100).without('k3')
    const ours = base.with('ours', 0)
    const merged = mergeThreeWay(base, ours, collection(base.with('x', 0)))
    expect(kind.changedRows(ours, merged).map(({ after }) => after.key)).toEqual(['x', 'ours'])
  })
})
