// @vitest-environment jsdom
import { collection } from 'stapel/collection'
import { computed, deepMerge, persist, syncTabs, tracked, undoable } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { slice, slices } from 'stapel/slices'
import { createStore } from 'stapel/vanilla'
import { describe, expect, it, vi } from 'vitest'
import { disk, open } from '../persist/support'

let count = 0
const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 2 })
const entriesIn = (store) => [...store.getState().rows]
const put = (store, key, row) => store.setState(({ rows }) => ({ rows: rows.with(key, row) }))
const empty = () => ({ rows: collection() })

function browser(options) {
  const memory = disk()
  const name = `collection-${count++}`
  return (config = empty) => open(memory, config, { name, ...options?.() })
}

describe.each([{}, { merge: deepMerge }])('under persist with %o', (options) => {
  it('comes back with its keys, order and values, also as a row of another', () => {
    const tab = browser(() => options)
    const store = tab()
    put(store, 2, { at: new Date(0) })
    put(store, '1', collection([['inner', 1]]))
    const { rows } = tab().getState()
    expect([...rows.without('1')]).toEqual([[2, { at: new Date(0) }]])
    expect([...rows.get('1').with('more', 2).keys()]).toEqual(['inner', 'more'])
  })

  it.each([{ b: 1, a: 2 }, new Map(Object.entries({ b: 1, a: 2 }))])(
    'opens what was saved as %o',
    (rows) => {
      const tab = browser(() => options)
      tab(() => ({})).setState({ rows })
      const store = tab()
      put(store, 'c', 3)
      expect(Object.fromEntries(entriesIn(tab()))).toEqual({ b: 1, a: 2, c: 3 })
    },
  )
})

it.each([
  ['a key of a slice', () => slice(empty()), (state) => state.list.rows, (rows) => ({ rows })],
  ['the value of a slice', () => slice(collection()), (state) => state.list, (rows) => rows],
])('opens a saved record into %s', (_, makeSlice, rowsIn, around) => {
  const tab = browser()
  tab(() => ({})).setState({ list: around({ a: 1 }) })
  expect([
    ...rowsIn(tab(slices({ list: makeSlice() })).getState())
      .with('b', 2)
      .keys(),
  ]).toEqual(['a', 'b'])
})

it("keeps both tabs' rows in localStorage with no option", () => {
  const tab = () => createStore(persist(empty, { name: 'rows' }))
  const [first, second] = [tab(), tab()]
  for (const n of [1, 2]) {
    put(first, `a${n}`, n)
    put(second, `b${n}`, n)
  }
  first.setState(({ rows }) => ({ rows: rows.without('a1') }))
  expect([...tab().getState().rows.keys()]).toEqual(['b1', 'a2', 'b2'])
})

it('ends equal in synced tabs, where each change counts once and an undo is its own', async () => {
  const tab = browser(() => ({ sync: syncTabs() }))
  const config = () => undoable(immer(() => ({ rows: collection([['n', 0]]) })))
  const tabs = [tab(config()), tab(config())]
  for (let n = 0; n < 10; n++) {
    tabs.forEach((store, index) =>
      store.setState(
        (draft) =>
          void (draft.rows = draft.rows
            .with('n', draft.rows.get('n') + 1)
            .with(`${index}:${n}`, n)),
      ),
    )
  }
  const agree = (size) =>
    until(() => {
      expect([tabs[0].getState().rows.get('n'), tabs[0].getState().rows.size]).toEqual([20, size])
      expect(entriesIn(tabs[1])).toEqual(entriesIn(tabs[0]))
    })
  await agree(21)
  put(tabs[0], 'mine', 0)
  put(tabs[1], 'theirs', 0)
  await agree(23)
  tabs[0].history.undo()
  await agree(22)
  expect(entriesIn(tab()).at(-1)).toEqual(['theirs', 0])
})

it('keeps a getter fresh under tracked and computed', () => {
  const store = createStore(
    tracked(
      computed(() => ({
        rows: collection([['a', true]]),
        get done() {
          return [...this.rows.values()].filter(Boolean).length
        },
      })),
    ),
  )
  expect(store.getState().done).toBe(1)
  put(store, 'b', true)
  expect(store.getState().done).toBe(2)
})

it('reaches a synced tab through a partialize that clones, also as a row of another', async () => {
  const tab = browser(() => ({ sync: syncTabs(), partialize: (state) => structuredClone(state) }))
  const tabs = [tab(), tab()]
  put(tabs[0], 'inner', collection([['a', 1]]))
  put(tabs[1], 'other', 2)
  await until(() => expect(tabs.map((one) => one.getState().rows.size)).toEqual([2, 2]))
  for (const one of [...tabs, tab()]) {
    expect([one.getState().rows.get('inner').get('a'), one.errors]).toEqual([1, []])
  }
})

it('is still one in a synced tab that had none there, through a partialize that clones', async () => {
  const tab = browser(() => ({ sync: syncTabs(), partialize: (state) => structuredClone(state) }))
  const tabs = [tab(), tab()]
  tabs[0].setState({ added: collection([['a', 1]]) })
  await until(() => expect(tabs[1].getState().added).toBeDefined())
  expect([...tabs[1].getState().added.with('b', 2).keys()]).toEqual(['a', 'b'])
})
