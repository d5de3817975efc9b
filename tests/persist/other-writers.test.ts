// @vitest-environment jsdom
// Two stores on one localStorage stand for two tabs, without syncTabs.
import fc from 'fast-check'
import { createJSONStorage } from 'stapel/middleware'
import { beforeEach, expect, test, vi } from 'vitest'
import { disk, open, record } from './support'

let warn
beforeEach(() => {
  localStorage.clear()
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
})

const tab = (defaults, options?) => open(localStorage, () => structuredClone(defaults), options)
const saved = () => JSON.parse(localStorage.getItem('app')).state
const add = (item) => (state) => ({ list: [...state.list, item] })

test('a tab writes only what it changed, at any depth, and keeps doing so', () => {
  const defaults = { ui: { size: 1, theme: 'light' }, list: [{ id: 1, a: 0, b: 0 }] }
  const [one, two] = [tab(defaults), tab(defaults)]
  warn.mockClear()
  one.setState({ ui: { size: 2, theme: 'light' }, list: [{ id: 1, a: 1, b: 0 }] })
  two.setState({ ui: { size: 1, theme: 'dark' }, list: [{ id: 1, a: 0, b: 1 }] })
  two.setState(add({ id: 2 }))
  two.setState(add({ id: 3 }))
  expect(saved()).toEqual({
    ui: { size: 2, theme: 'dark' },
    list: [{ id: 1, a: 1, b: 1 }, { id: 2 }, { id: 3 }],
  })
  expect([two.getState().ui.size, warn.mock.calls]).toEqual([1, []])
})

test('no item is lost or doubled, in whatever order tabs add, remove and reload', () => {
  const steps = fc.array(
    fc.tuple(fc.nat(2), fc.constantFrom('add', 'add', 'remove', 'reload', 'rehydrate')),
    { maxLength: 25, size: 'max' },
  )
  const property = fc.property(steps, fc.boolean(), (schedule, hasIds) => {
    localStorage.clear()
    const tabs = [0, 1, 2].map(() => tab({ list: [] }))
    const expected = new Set()
    for (const [id, [index, step]] of schedule.entries()) {
      const [first, ...rest] = tabs[index].getState().list
      if (step === 'reload') tabs[index] = tab({ list: [] })
      if (step === 'rehydrate') tabs[index].persist.rehydrate()
      if (step === 'add') tabs[index].setState(add(hasIds ? { id } : id), void expected.add(id))
      if (step === 'remove')
        tabs[index].setState({ list: rest }, void expected.delete(first?.id ?? first))
    }
    const ids = tab({ list: [] })
      .getState()
      .list.map((item) => item.id ?? item)
    expect(ids.sort()).toEqual([...expected].sort())
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

test('where both changed one value the later wins, with one message that names syncTabs', () => {
  const [one, two] = [tab({ user: null }), tab({ user: null })]
  warn.mockClear()
  for (const n of [1, 2]) {
    one.setState({ user: { id: 'a', admin: n } })
    two.setState({ user: { id: 'b', n } })
  }
  expect(saved()).toEqual({ user: { id: 'b', n: 2 } })
  expect(warn.mock.calls.map(String)).toEqual(
    Array(2).fill(expect.stringMatching(/"app".*"user".*syncTabs/)),
  )
})

test.each([[''], ['x'.repeat(20_000)]])('data changed in place is merged too', (padding) => {
  if (padding) localStorage.setItem('app', record({ list: [], padding }))
  const [one, two] = [tab({ list: [], n: 0 }), tab({ list: [], n: 0 })]
  one.setState({ list: ['a'], n: 1 })
  two.setState((state) => (state.list.push('b'), state))
  expect(saved()).toMatchObject({ list: ['a', 'b'], n: 1 })
})

test('a change made before hydration counts as a change', () => {
  const late = tab({ list: [] }, { skipHydration: true, debounce: 1000 })
  late.setState(add('early'))
  tab({ list: [] }).setState(add('a'))
  late.persist.rehydrate()
  expect(saved().list).toEqual(['a', 'early'])
})

test('what a reviver makes is merged by its content', () => {
  const reviver = (key, value) => (key === 'url' ? new URL(value) : value)
  const storage = createJSONStorage(() => localStorage, { reviver })
  localStorage.setItem('app', record({ url: 'app://one/', n: 0 }))
  const [one, two] = [tab({}, { storage }), tab({}, { storage })]
  one.setState({ url: new URL('app://two/') })
  two.setState({ n: 1 })
  expect(saved()).toEqual({ url: 'app://two/', n: 1 })
})

test('a tab of an older version leaves the newer record, and keeps its changes beside it', () => {
  const older = tab({ n: 0 }, { version: 1 })
  older.setState({ n: 1 })
  tab({ n: 0 }, { version: 2, migrate: ({ n }) => ({ n: n * 10 }) })
  older.setState({ n: 2 })
  older.setState({ n: 3 })
  expect([localStorage.getItem('app'), older.codes()]).toEqual([record({ n: 10 }, 2), ['newer']])
  expect(tab({ n: 0 }, { version: 1 }).getState()).toEqual({ n: 3 })
})

test.each([['{'], [record({ old: 1 }, 0)]])(
  '%s, written meanwhile, is backed up and replaced',
  async (text) => {
    const store = tab({ n: 0 }, { version: 1 })
    localStorage.setItem('app', text)
    store.setState({ n: 1 })
    expect([saved(), store.codes(), await store.persist.getBackups()]).toEqual([
      { n: 1 },
      ['corrupt'],
      [text],
    ])
  },
)

test("with no other writer, the bytes are Zustand's", () => {
  localStorage.setItem('app', record({ b: 1, gone: 1 }))
  const store = tab({ a: 0, b: 0 }, { partialize: ({ a, b }) => ({ a, b }) })
  store.setState({ a: 1 })
  expect(localStorage.getItem('app')).toBe(record({ a: 1, b: 1 }))
})

test("a storage of the app's own gets one read to hydrate and one write for a change", async () => {
  const memory = disk()
  const store = open(memory, { n: 0 })
  store.setState({ n: 1 })
  store.setState({ n: 2 })
  await store.persist.flush()
  await store.persist.flush()
  expect(memory.calls.map(({ method }) => method)).toEqual(['getItem', 'setItem', 'setItem'])
})
