import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { createJSONStorage } from 'stapel/middleware'
import { describe, expect, test, vi } from 'vitest'
import * as zustand from 'zustand/middleware'
import { createStore as createZustandStore } from 'zustand/vanilla'
import { disk, open, record, stored } from './support'

const fixture = (name) =>
  JSON.stringify(JSON.parse(readFileSync(`${import.meta.dirname}/fixtures/${name}.json`, 'utf8')))

const openZustand = (memory, options?) =>
  createZustandStore(
    zustand.persist(() => ({}), {
      name: 'app',
      storage: zustand.createJSONStorage(() => memory, options),
    }),
  )

function roundTrip(state, options?) {
  const memory = disk()
  const storage = createJSONStorage(() => memory, options)
  open(memory, {}, { storage }).setState(state)
  return open(memory, {}, { storage }).getState()
}

test.each([
  [
    'plain',
    { title: 'Tea "for" two ☕', count: 2, done: false, note: null, tags: ['a', { b: 1.5 }] },
  ],
  [
    'tagged',
    {
      map: new Map([['a', new Set([1])]]),
      date: new Date('2020-01-02T03:04:05.006Z'),
      big: 12345678901234567890n,
      numbers: [NaN, -Infinity],
      lookalike: { $stapel: ['Set', []] },
    },
  ],
  ['ttl', { n: 1 }, { ttl: 1000 }],
])('the %s format is read and written as its fixture has it', (name, state, options?) => {
  vi.spyOn(Date, 'now').mockReturnValue(1_600_000_000_000)
  expect(open(disk(fixture(name)), {}, options).getState()).toEqual(state)
  const memory = disk()
  open(memory, {}, options).setState(state)
  expect(memory.items.get('app')).toBe(fixture(name))
})

describe('with Zustand', () => {
  test('plain data has the same bytes, and each opens the record of the other', () => {
    const states = fc.dictionary(fc.string(), fc.jsonValue(), { noNullPrototype: true })
    const property = fc.property(states, (state) => {
      delete state.__proto__
      const [ours, theirs] = [disk(), disk()]
      const extras = { act() {}, missing: undefined }
      open(ours, {}).setState({ ...state, ...extras })
      openZustand(theirs).setState({ ...state, ...extras })
      expect(ours.items).toEqual(theirs.items)
      expect(record(open(theirs, {}).getState())).toBe(record(state))
      expect(record(openZustand(ours).getState())).toBe(record(state))
    })
    fc.assert(property, { seed: 1, numRuns: 200 })
  })

  test('a replacer and a reviver have the last word', () => {
    const options = {
      replacer: (_, value) => (value instanceof Map ? { entries: [...value] } : value),
      reviver: (_, value) => (Array.isArray(value?.entries) ? new Map(value.entries) : value),
    }
    const state = { map: new Map([[1, 2]]), date: new Date(0) }
    const [ours, theirs] = [disk(), disk()]
    open(ours, {}, { storage: createJSONStorage(() => ours, options) }).setState(state)
    openZustand(theirs, options).setState(state)
    expect(ours.items).toEqual(theirs.items)
    const mixed = { map: state.map, set: new Set([1n]) }
    expect(roundTrip(mixed, options)).toEqual(mixed)
  })

  test('a storage with a method replaced is not bypassed', () => {
    const memory = disk()
    const json = createJSONStorage(() => memory)
    const storage = { ...json, setItem: (name, value) => json.setItem(`${name}!`, value) }
    open(memory, {}, { storage }).setState({ n: 1 })
    expect(stored(memory, 'app!')).toEqual({ n: 1 })
  })
})

describe('values', () => {
  test('round-trip, and so does data that looks like a tag', () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(null, 1, NaN, Infinity, 'Map', 'Set', 'Date', 'Object', '$stapel'),
        fc.bigInt(),
        fc.date(),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.array(tie('value'), { maxLength: 3 }).map((items) => new Set(items)),
        fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 2 }).map((all) => new Map(all)),
        fc.dictionary(fc.constantFrom('$stapel', 'constructor', 'toJSON', 'a'), tie('value')),
      ),
    }))
    const property = fc.property(value, fc.constantFrom('a', '$stapel'), (data, key) => {
      expect(roundTrip({ [key]: data })).toEqual({ [key]: data })
    })
    fc.assert(property, { seed: 1, numRuns: 500 })
  })

  test('with a cycle are reported with its path, and the last record stays', () => {
    const memory = disk(record({ n: 1 }))
    const store = open(memory, {})
    const shared = { n: 1 }
    const tree = { shared, children: [{ shared }] }
    tree.children[0].parent = tree
    store.setState({ tree })
    expect(store.errors[0].message).toContain('cycle at tree.children.0.parent)')
    expect(stored(memory)).toEqual({ n: 1 })
  })
})

describe('stored text', () => {
  const clean = { state: { n: 5 }, version: 1 }

  test.each([
    `\uFEFF${JSON.stringify(clean)}`,
    `${JSON.stringify(clean, null, '\t').replaceAll('\n', '\r\n')}\r\n`,
    '{"version":"1","state":{"n":5}}',
    '{"version":null,"state":{"n":5}}',
  ])('%j reads like a clean record', (text) => {
    const store = open(disk(text), { n: 0 }, { version: 1 })
    expect([store.getState(), store.errors]).toEqual([{ n: 5 }, []])
  })

  test.each(['', ' \r\n', '\uFEFF', 'null'])('%j reads as no record', (text) => {
    const memory = disk(text)
    const store = open(memory, { n: 0 })
    store.setState({ n: 1 })
    expect([store.errors, memory.items.size]).toEqual([[], 1])
  })
})

describe('limits', () => {
  const nest = (levels, wrap) => Array.from({ length: levels }).reduce(wrap, 1)

  test.each([
    [1000, (inner) => [inner]],
    [500, (inner) => new Set([inner])],
    [333, (inner) => new Map([[1, inner]])],
    [333, (inner) => ({ $stapel: inner })],
  ])(
    'whatever is written at the limit of %i levels is read, and more is refused',
    (levels, wrap) => {
      const memory = disk()
      const store = open(memory, {})
      store.setState({ deep: nest(levels, wrap) })
      expect(store.errors).toEqual([])
      store.setState({ deep: nest(levels + 1, wrap) })
      expect(store.errors[0].message).toContain('over 1000 levels deep')
      const reloaded = open(memory, {})
      expect([reloaded.errors, typeof reloaded.getState().deep]).toEqual([[], 'object'])
    },
  )

  test.each([
    [() => `{"state":{"a":${'['.repeat(1e5)}${']'.repeat(1e5)}}}`, 'levels deep'],
    [() => 'x'.repeat(1e8 + 1), 'over 100000000 characters'],
  ])('a record past a limit is refused and kept', async (make, message) => {
    const text = make()
    const store = open(disk(text), { n: 0 })
    store.setState({ n: 1 })
    expect(store.errors[0].message).toContain(message)
    expect((await store.persist.getBackups())[0] === text).toBe(true)
  })
})
