import { collection } from 'stapel/collection'
import { createJSONStorage, deepMerge, persist } from 'stapel/middleware'
import { slices } from 'stapel/slices'
import { createStore, disposeStore } from 'stapel/vanilla'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { disk, open, record, settle } from './support'

let warnings
beforeEach(() => {
  warnings = []
  vi.spyOn(console, 'warn').mockImplementation((message) => warnings.push(message))
})
afterEach(() => void vi.useRealTimers())

const expectOne = (pattern) => expect(warnings).toEqual([expect.stringMatching(pattern)])

class Wallet {}

describe('a saved value that will not come back', () => {
  test.each([
    [
      () => ({ rows: [{ wallet: new Wallet() }, { wallet: new Wallet() }] }),
      /"rows.0.wallet".*Wallet.*partialize/,
    ],
    [() => ({ filter: new Map([['name', /tea/]]) }), /"filter.name".*RegExp.*merge/],
    [() => ({ photo: new Uint8Array(2) }), /"photo".*indexedDBStorage/],
    [() => ({ theme: undefined }), /"theme".*undefined.*null/],
    [() => ({ byId: collection([['a', new Wallet()]]) }), /"byId.a".*Wallet/],
  ])('is named once, with the way out: %#', (change, pattern) => {
    const store = open(disk(), { theme: 'light' })
    store.setState(change())
    store.setState(change())
    expectOne(pattern)
  })

  test('is not one that is tagged, left out, or restored by the app', () => {
    const partialize = ({ hidden: _, ...rest }) => rest
    const tagged = [new Map([[1, new Set([new Date(), 1n])]]), NaN, () => {}]
    open(disk(), { unset: undefined }, { partialize }).setState({ tagged, hidden: new Wallet() })
    open(disk(), {}, { merge: (saved, now) => now }).setState({ wallet: new Wallet() })
    const storage = createJSONStorage(() => disk(), { reviver: (_, value) => value })
    open(null, {}, { storage }).setState({ wallet: new Wallet() })
    expect(warnings).toEqual([])
  })
})

describe('a stored value', () => {
  test('of another kind than its default is named', () => {
    open(disk(record({ tags: 'a,b', user: { id: 1 }, note: null })), {
      tags: [],
      user: null,
      note: '',
    })
    expectOne(/"app".*"tags".*String.*Array.*migrate/)
  })

  test('that lacks a nested default is named, unless deepMerge fills it in', () => {
    const memory = disk(record({ ui: { size: 1 } }))
    const defaults = { ui: { size: 2, bold: true }, added: 1 }
    open(memory, defaults, { merge: deepMerge })
    open(memory, defaults)
    expectOne(/"ui.bold".*deepMerge/)
  })
})

test('two different stores under one name are told apart from one that is made again', async () => {
  const memory = disk()
  const stores = [
    open(memory, { items: [] }),
    open(memory, { items: [], added: 1 }),
    open(disk(), { user: null }),
  ]
  await disposeStore(stores[1])
  stores.push(open(memory, { theme: '' }))
  expect(warnings).toEqual([])
  stores.push(open(memory, { user: null }))
  expectOne(/"app".*different store.*"user".*"theme".*name of its own/)
})

test('the next version of a store, or the next test on an emptied storage, shares no name', () => {
  const memory = disk()
  const stores = [open(memory, { name: '' })]
  stores[0].setState({ name: 'a' })
  stores.push(open(memory, { title: '' }, { version: 1, migrate: ({ name }) => ({ title: name }) }))
  memory.items.clear()
  stores.push(open(memory, { count: 0 }))
  expect(warnings).toEqual([])
})

describe('an early reset that looks like a spread', () => {
  const defaults = { token: null, cart: [] }
  const saved = { token: 'A', cart: ['tea'] }

  test('is named if stored data outlives it', async () => {
    const after = (memory, update) => {
      const store = open(memory, () => ({ ...defaults }))
      store.setState(update)
      return store.persist.ready()
    }
    await after(disk(undefined, 0), defaults)
    await after(disk(record(saved), 0), { ...defaults, open: true })
    expect(warnings).toEqual([])
    await after(disk(record(saved), 0), defaults)
    expectOne(/"app".*defaults.*resetStore/)
  })

  test('is named in a slice', async () => {
    const store = open(disk(record({ it: saved }), 0), slices({ it: () => defaults }))
    store.slices.it.setState(defaults)
    await store.persist.ready()
    expectOne(/"app".*defaults.*resetStore/)
  })
})

test('an early sign-in with a list is not named', async () => {
  const saved = record({ token: 'A', user: { id: 'A' }, roles: ['admin'] })
  const store = open(disk(saved, 0), { token: null, user: null, roles: [] })
  store.setState({ token: 'B', user: { id: 'B' }, roles: ['viewer'] })
  await store.persist.ready()
  expect([store.getState().roles, warnings]).toEqual([['viewer'], []])
})

test('changes that are held for long are named, and no others', () => {
  vi.useFakeTimers()
  const [held, prompt] = [1, 2, 3].map(() => open(disk(), { n: 0 }, { skipHydration: true }))
  for (const n of [1, 2]) [held, prompt].forEach((store) => store.setState({ n }))
  prompt.persist.rehydrate()
  vi.advanceTimersByTime(60_000)
  expectOne(/"app".*not being saved.*rehydrate\(\)/)
})

test('a hydration callback that names its own store is told why it failed', () => {
  const store = open(
    disk(),
    {},
    { onRehydrateStorage: () => () => store.setState({ ready: true }) },
  )
  expectOne(/"app".*before it exists.*action/)
})

test.each([
  ['', 'added'],
  [null, 'added'],
])('an early set that replaces a stored list says so: %j to %j', async (blank, note) => {
  open(disk(record({ list: ['a'], note: 'a' }), 0), { list: [], note: blank }).setState({
    list: ['b'],
    note,
  })
  await settle()
  expectOne(/"app".*"list".*updater/)
})

test('an unknown option is named', () => {
  createStore(persist(() => ({}), { name: 'app', partialise: () => ({}), backups: 0 }))
  expectOne(/"app".*"partialise".*partialize/)
})

test('production has none of them', () => {
  vi.stubEnv('NODE_ENV', 'production')
  open(disk(record({ tags: 1 })), { tags: [] }, { verison: 1 }).setState({ wallet: new Wallet() })
  expect(warnings).toEqual([])
})
