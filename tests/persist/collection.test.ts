import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { collection } from 'stapel/collection'
import { createJSONStorage, deepMerge } from 'stapel/middleware'
import { slices } from 'stapel/slices'
import { describe, expect, test } from 'vitest'
import { releaseFolder } from '../support/release.mjs'
import { disk, open, record } from './support'

const FIXTURE = JSON.stringify(
  JSON.parse(readFileSync(`${import.meta.dirname}/fixtures/collection.json`, 'utf8')),
)
const ROWS = [
  ['b', { done: true }],
  [1, new Set([2])],
]

/** The entries of `rows`, which has to be a collection. */
const entries = (rows) => [...rows.without('no such key')]

test('a collection is read and written as its fixture has it, with no default to go by', () => {
  expect(entries(open(disk(FIXTURE), {}).getState().rows)).toEqual(ROWS)
  const memory = disk()
  open(memory, {}).setState({ rows: collection(ROWS) })
  expect(memory.items.get('app')).toBe(FIXTURE)
})

test('it comes back when nested, as the whole state, and past a replacer', () => {
  const memory = disk()
  const storage = createJSONStorage(() => memory, { replacer: (_, value) => value })
  open(null, collection(), { storage }).setState(collection([['a', [collection(ROWS)]]]), true)
  expect(entries(open(memory, collection()).getState().get('a')[0])).toEqual(ROWS)
})

test.each([
  ['a plain object', { b: 1, a: 2 }],
  [
    'a Map',
    {
      $stapel: [
        'Map',
        [
          ['b', 1],
          ['a', 2],
        ],
      ],
    },
  ],
  [
    'a list of pairs',
    [
      ['b', 1],
      ['a', 2],
    ],
  ],
])('a record that held %s opens into a default that is a collection', (_, rows) => {
  const states = [
    open(disk(record({ rows })), { rows: collection() }).getState(),
    open(
      disk(record({ a: { rows } })),
      { a: { rows: collection() } },
      { merge: deepMerge },
    ).getState().a,
    open(disk(record({ a: { rows } })), slices({ a: () => ({ rows: collection() }) })).getState().a,
    open(disk(record({ rows })), slices({ rows: () => collection() })).getState(),
    { rows: open(disk(record(rows)), collection()).getState() },
  ]
  for (const state of states)
    expect(entries(state.rows)).toEqual([
      ['b', 1],
      ['a', 2],
    ])
})

test('a stored row gets the functions of its default, and a removed one stays removed', () => {
  const run = () => 1
  const defaults = () => ({
    rows: collection(['a', 'b', 'gone'].map((key) => [key, { tags: ['t'], run }])),
  })
  const memory = disk()
  open(memory, defaults()).setState(({ rows }) => ({
    rows: rows
      .without('gone')
      .with('b', { tags: ['u'] })
      .with('c', { tags: [] }),
  }))
  expect(entries(open(memory, defaults()).getState().rows)).toEqual([
    ['a', { tags: ['t'], run }],
    ['b', { tags: ['u'], run }],
    ['c', { tags: [] }],
  ])
})

test(
  'after a rollback the last release reads it as a Map, and what that saves opens again',
  { timeout: 180_000 },
  () => {
    const released = createRequire(`${releaseFolder()}/package.json`)
    const { persist, createJSONStorage } = released('stapel/middleware')
    const memory = disk(FIXTURE)
    const options = { name: 'app', storage: createJSONStorage(() => memory) }
    const old = released('stapel/vanilla').createStore(
      persist(() => ({ rows: new Map() }), options),
    )
    expect(old.getState().rows).toEqual(new Map(ROWS))
    old.setState(({ rows }) => ({ rows: new Map(rows).set('c', 3) }))
    expect(entries(open(memory, { rows: collection() }).getState().rows)).toEqual([
      ...ROWS,
      ['c', 3],
    ])
  },
)

test.each([
  ['clones them, as idb-keyval does', structuredClone],
  ['keeps them', (record) => record],
])('it comes back, wherever it lies, from a storage of records that %s', (_, copy) => {
  const items = new Map()
  const storage = {
    getItem: (key) => items.get(key),
    setItem: (key, value) => items.set(key, copy(value)),
  }
  const store = open(null, { list: [] }, { storage })
  const plain = [{ n: 1 }]
  store.setState({ plain, rows: collection([['a', { inner: collection(ROWS) }]]) })
  store.setState((state) => (state.list.push(new Map([[1, collection(ROWS)]])), state))

  const { rows, list, ...rest } = open(null, {}, { storage }).getState()
  expect([entries(rows.get('a').inner), entries(list[0].get(1))]).toEqual([ROWS, ROWS])
  expect([rest, store.errors]).toEqual([{ plain }, []])
})

test('a clone of it is stored as its tag', () => {
  let cloned
  const storage = {
    getItem: () => cloned,
    setItem: (_, value) => (cloned = structuredClone(value)),
  }
  open(null, {}, { storage }).setState({ rows: collection(ROWS) })
  expect(cloned.state).toEqual({ rows: { $stapel: ['Map', ROWS, 'collection'] } })
})

describe.each([
  ['JSON', (memory = disk()) => createJSONStorage(() => memory)],
  [
    'records',
    (items = new Map()) => ({
      getItem: (key) => items.get(key),
      setItem: (key, value) => items.set(key, structuredClone(value)),
    }),
  ],
])('in a storage of %s', (_, createStorage) => {
  const nested = () => ({ list: [collection([['a', collection(ROWS)]])] })
  const reopened = (storage) => entries(open(null, {}, { storage }).getState().list[0].get('a'))

  test('it survives a partialize that clones', () => {
    const storage = createStorage()
    open(null, {}, { storage, partialize: (state) => structuredClone(state) }).setState(nested())
    expect(reopened(storage)).toEqual(ROWS)
  })

  test('it comes back after the app has put a clone of it in the state', () => {
    const storage = createStorage()
    open(null, {}, { storage }).setState(structuredClone(nested()))
    expect(reopened(storage)).toEqual(ROWS)
  })

  test.each([
    { $stapel: ['Map', 5, 'collection'] },
    { $stapel: ['Map', [], 'collection'], more: 1 },
  ])('data that only resembles a clone stays as it is: %j', (data) => {
    const storage = createStorage()
    open(null, {}, { storage }).setState({ data })
    expect(open(null, {}, { storage }).getState()).toEqual({ data })
  })
})

test('collection() takes a clone back, with the collections in it', () => {
  const rows = collection(structuredClone(collection([['a', [collection(ROWS)]]])))
  expect(entries(rows.get('a')[0])).toEqual(ROWS)
})

test('persist itself reads no row to write one, also at a flush', async () => {
  let reads = 0
  const row = () => new Proxy({ n: 0 }, { ownKeys: (target) => (reads++, Reflect.ownKeys(target)) })
  const saved = []
  const storage = {
    getItem: () => null,
    setItem: (_, { state }) => saved.push(state.rows.get(7).n),
  }
  const rows = collection(Array.from({ length: 5000 }, (_, id) => [id, row()]))
  const store = open(null, { rows, ui: { open: false } }, { storage })
  store.setState({ n: 1 })
  reads = 0
  store.setState((state) => ({ ...state, rows: state.rows.with(7, { n: 1 }) }))
  await store.persist.flush()
  expect([reads, saved.at(-1)]).toEqual([0, 1])
})

test.each([structuredClone, (state) => state])('it comes through a migration by %s', (copy) => {
  const migrate = (state) => ({ list: [copy(state).rows] })
  const [rows] = open(disk(FIXTURE), {}, { version: 9, migrate }).getState().list
  expect(entries(rows)).toEqual(ROWS)
})
