import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { parseLists } from './long-lists.js'
import { pack, storedPart, unpack } from './part.js'

afterEach(() => vi.restoreAllMocks())

const rows = (length) => Array.from({ length }, (_, id) => ({ id, title: `Row "${id}" },{ ]` }))
const cut = (text, size) =>
  Array.from({ length: Math.ceil(text.length / size) }, (_, at) =>
    text.slice(at * size, (at + 1) * size),
  )

const skipped = fc.constantFrom(undefined, () => {}, Symbol('skipped'))
const item = fc.oneof(fc.integer(), fc.string(), fc.constantFrom(null, [], { a: [{}] }), skipped)
const longList = fc
  .tuple(fc.array(item, { minLength: 1 }), fc.constantFrom(99, 100, 101, 9000, 20_000))
  .map(([items, length]) => Array.from({ length }, (_, at) => items[at % items.length]))
const key = fc.oneof(fc.string(), fc.constantFrom('__proto__', '0', '"', 'length'))
const objectOf = (child) =>
  fc.array(fc.tuple(key, child), { minLength: 1, maxLength: 3 }).map(Object.fromEntries)
const nestedTo = (depth) =>
  depth
    ? fc.oneof(longList, item, { weight: 2, arbitrary: objectOf(nestedTo(depth - 1)) })
    : longList
const nested = nestedTo(6)

test('long lists are stored as JSON.stringify writes them, and come back from any pieces', () => {
  let portioned = 0
  const property = fc.property(
    key,
    nested,
    fc.integer({ min: 999, max: 1e5 }),
    (name, value, size) => {
      const whole = JSON.stringify({ [name]: value })
      const { text = '{}', lists = [] } = pack(name, value) ?? {}
      expect(text === whole).toBe(true)
      expect(JSON.stringify(parseLists(cut(text, size), lists)) === whole).toBe(true)
      portioned += lists.length
    },
  )
  fc.assert(property, { seed: 14, numRuns: 50 })
  expect(portioned).toBeGreaterThan(10)
})

test('no call to JSON takes more than a small share of a long list', () => {
  const value = { filter: 'all', deep: { rows: rows(40_000) } }
  const [stringify, parse] = [vi.spyOn(JSON, 'stringify'), vi.spyOn(JSON, 'parse')]
  const { text, lists } = pack('slice', value)
  const read = unpack('slice', storedPart(text, { lists, texts: cut(text, 15_000) }))
  const handled = [...stringify.mock.results.map(({ value }) => value), ...parse.mock.calls.flat()]
  expect(Math.max(...handled.map(({ length }) => length))).toBeLessThan(text.length / 20)
  expect(read).toEqual(value)
})

test('a list with its own toJSON is stored as that says', () => {
  const list = Object.assign(rows(5000), { toJSON: (name) => `${name} of 5000` })
  expect(pack('rows', list).text).toBe('{"rows":"rows of 5000"}')
})

test('a text is read whole if its offsets do not fit, and a damaged one throws', () => {
  const { text, lists } = pack('rows', rows(5000))
  const read = (stored) => unpack('rows', storedPart(stored, { lists, texts: cut(stored, 999) }))
  expect(read(text.replace('Row', 'Longer row'))[4999]).toEqual(rows(5000)[4999])
  expect(() => read(text.replace('"id":4000', '"id"?4000'))).toThrow(SyntaxError)
})
