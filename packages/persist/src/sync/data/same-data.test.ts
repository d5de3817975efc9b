import { collection } from '@stapel/collection'
import { expect, test } from 'vitest'
import { isSameData } from './same-data.js'

const rows = (entries) => ({ slice: new Map([['rows', [collection(entries)]]]) })

test.each([
  [true, [['a', { n: 1, onPick() {} }]], [['a', { n: 1 }]]],
  [true, [[{ x: 1 }, { n: 1, gone: undefined }]], [[{ x: 1 }, { n: 1 }]]],
  [true, [['a', rows([[1, { f() {} }]])]], [['a', rows([[1, {}]])]]],
  [false, [['a', { n: 1 }]], [['a', { n: 2 }]]],
  [false, [['a', { n: 1 }]], [['b', { n: 1 }]]],
  [false, [['a', 1]], []],
  [false, Object.entries({ a: 1, b: 1 }), Object.entries({ b: 1, a: 1 })],
])('collections are stored alike: %s, for %j and %j', (expected, a, b) => {
  expect([isSameData(rows(a), rows(b)), isSameData(rows(b), rows(a))]).toEqual([expected, expected])
})

test('to tell two states apart reads no row that they share', () => {
  let reads = 0
  const counted = (n) =>
    Object.defineProperty({}, 'n', { enumerable: true, get: () => (reads++, n) })
  const long = collection(Array.from({ length: 1000 }, (_, n) => [n, counted(n)]))
  const others = [long.with(5, { n: -1 }), long.without(5), collection()]
  reads = 0
  expect(isSameData({ long, n: 1 }, { long, n: 2 })).toBe(false)
  expect(others.filter((other) => isSameData({ long }, { long: other }))).toEqual([])
  expect(reads).toBeLessThan(10)
})
