// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react'
import { types } from 'node:util'
import { startTransition, StrictMode, Suspense, useState } from 'react'
import { flushSync } from 'react-dom'
import { renderToString } from 'react-dom/server'
import { createSelector, lruMemoize } from 'reselect'
import { batch, create, createStore, useStore } from 'stapel'
import { tracked } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { useShallow } from 'stapel/react/shallow'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { useShallow as useForeignShallow } from 'zustand/react/shallow'
import { Boundary, mount, Show } from './support.js'

afterEach(cleanup)

const ids = Array.from({ length: 200 }, (_, id) => id)
const rows = () => ids.map((id) => ({ id, v: 0 }))
const storeOf = (state) => createStore(tracked(() => state))

describe('an update reaches only the selectors whose paths changed', () => {
  test.each([
    ['an array', rows, (all, id) => all[id].v, (all, row) => all.with(7, row)],
    ['an array of whole rows', rows, (all, id) => all[id], (all, row) => all.with(7, row)],
    ['a record', () => ({ ...rows() }), (all, id) => all[id].v, (all, row) => ({ ...all, 7: row })],
    [
      'a Map',
      () => new Map(rows().entries()),
      (all, id) => all.get(id).v,
      (all, row) => new Map(all).set(7, row),
    ],
    ['a Set', () => new Set(), (all, id) => all.has(id), (all) => new Set(all).add(7)],
  ])('in %s', (_, make, pick, change) => {
    const store = storeOf({ all: make(), other: 0 })
    const view = mount(
      store,
      ids.map((id) => (s) => pick(s.all, id)),
    )
    const before = view.screen()
    expect(view.update({ other: 1 })).toEqual([])
    expect(view.update((s) => ({ all: change(s.all, { id: 7, v: 1 }) }))).toEqual([7])
    expect(view.screen()[7]).not.toEqual(before[7])
    expect(view.update({ other: 2 })).toEqual([])
  })

  test.each([
    ['outside', (config) => immer(tracked(config))],
    ['inside', (config) => tracked(immer(config))],
  ])('with immer %s', (_, wrap) => {
    const store = createStore(wrap(() => ({ rows: rows(), other: 0 })))
    const view = mount(store, [...ids.map((id) => (s) => s.rows[id]?.v), (s) => s.rows.length])
    // The last one takes a value from the list itself, and so may have compared the list.
    for (const id of [3, 150, 3]) expect(view.update((s) => void s.rows[id].v++)).toEqual([id, 200])
    expect(view.update((s) => void s.other++)).toEqual([])
    expect(view.update((s) => void s.rows.pop())).toEqual([199, 200])
    expect(view.screen()[3]).toBe(2)
  })

  test('at every place of a long array, whatever it comes to hold', () => {
    const places = ids.slice(0, 43)
    const store = storeOf({ all: places.map(() => ({})) })
    const view = mount(
      store,
      places.map((id) => (s) => s.all[id]),
      { showSource: true },
    )
    const put = (id, item) => view.update((s) => ({ all: s.all.with(id, item) }))
    for (const id of places) expect(put(id, { id })).toEqual([id])
    for (const item of [0, -0, NaN]) expect(put(9, item)).toEqual([9])
    expect(put(10, {})).toEqual([10])
  })

  const picked = {}
  test.each([
    [
      'its row',
      (id) =>
        ({ rows }) => {
          const row = rows[id]
          return row.v + (row === picked)
        },
    ],
    [
      'a field of a row',
      (id) =>
        ({ rows }) =>
          rows[id].v + (id === rows?.[id].id),
    ],
    [
      'the list with nothing',
      (id) =>
        ({ rows }) =>
          rows === null || void 0 === rows ? 0 : rows[id].v,
    ],
  ])('if each compares %s', (_, selectorFor) => {
    const view = mount(storeOf({ rows: rows() }), ids.map(selectorFor), { showSource: true })
    expect(view.update((s) => ({ rows: s.rows.with(7, { id: 7, v: 1 }) }))).toEqual([7])
  })

  test('when an earlier list comes back, as in an undo', () => {
    const first = rows()
    const view = mount(
      storeOf({ rows: first }),
      ids.map((id) => (s) => s.rows[id].v),
    )
    view.update({ rows: first.with(7, { id: 7, v: 1 }) })
    expect(view.update({ rows: first })).toEqual([7])
  })

  test('in a long list that is mutated in place', () => {
    const view = mount(
      storeOf({ rows: rows() }),
      ids.map((id) => (s) => s.rows[id].v),
    )
    for (const id of [0, 199, 0]) {
      expect(view.update((s) => (s.rows[id].v++, { rows: [...s.rows] }))).toEqual([id])
    }
    expect(view.screen()[0]).toBe(2)
  })

  test('in a very long list that is mutated in place and copied, reordered or set twice', () => {
    const many = Array.from({ length: 1200 }, (_, id) => id)
    const store = storeOf({ rows: many.map(() => ({ v: 0 })) })
    const view = mount(
      store,
      many.map((id) => (s) => s.rows[id].v),
    )
    const mutate = (id, copy) => store.setState((s) => (s.rows[id].v++, { rows: copy(s.rows) }))
    act(() => mutate(1, (list) => [...list]))
    act(() => mutate(2, (list) => list.with(8, list[9]).with(9, list[8])))
    act(() =>
      batch(store, () => {
        mutate(3, (list) => [...list])
        store.setState((s) => ({ rows: s.rows.with(4, { v: 1 }) }))
      }),
    )
    expect(view.screen().slice(0, 6)).toEqual([0, 1, 1, 1, 1, 0])
  })

  test('beside a sibling, and behind a branch that is off', () => {
    const view = mount(
      storeOf({ user: { name: 'a', age: 1 }, on: true, a: 1, b: 2 }),
      [(s) => s.user.name, (s) => (s.on ? s.a : s.b)],
      { showSource: true },
    )
    expect(view.update({ user: { name: 'a', age: 2 }, b: 3 })).toEqual([])
    expect(view.update({ on: false })).toEqual([1])
    expect(view.update({ a: 5 })).toEqual([])
  })

  test('again, after a run of changes that reached them all', () => {
    const view = mount(
      storeOf({ picked: -1, other: 0 }),
      ids.map((id) => (s) => s.picked === id),
    )
    for (let picked = 0; picked < 10; picked++) {
      view.update({ picked })
      expect(view.screen()).toEqual(ids.map((id) => id === picked))
    }
    for (let other = 1; other < 80; other++) view.update({ other })
    expect(view.update({ other: 0 })).toEqual([])
  })

  test('under useShallow', () => {
    const useTable = create(tracked(() => ({ rows: rows() })))
    const ran = new Set()
    function Row({ id }) {
      return useTable(useShallow((s) => (ran.add(id), { row: s.rows[id] }))).row.v
    }
    render(ids.map((id) => <Row key={id} id={id} />))
    ran.clear()
    act(() => useTable.setState((s) => ({ rows: s.rows.with(7, { id: 7, v: 1 }) })))
    expect([...ran]).toEqual([7])
  })
})

describe('a selector with a memory', () => {
  const pair = (row, count) => ({ row, count })
  const inputs = [(s) => s.rows[0], (s) => s.rows.length]
  const fresh = (s) => pair(s.rows[0], s.rows.length)
  const weak = createSelector(inputs, pair)
  const lru = createSelector(inputs, pair, { memoize: lruMemoize, argsMemoize: lruMemoize })
  const byState = lruMemoize(fresh)

  test.each([
    ['useShallow', useShallow],
    ['the useShallow of Zustand', useForeignShallow],
    ['reselect', () => weak],
    ['reselect with one entry', () => (s) => lru(s)],
    ['a memo of the last state', () => (s) => byState(s)],
  ])('keeps real objects and a stable result: %s', (_, useSelector) => {
    const store = storeOf({ rows: rows() })
    const results = []
    function Reader() {
      results.push(useStore(store, useSelector(fresh)))
      return null
    }
    const { rerender } = render(<Reader />)
    for (const v of [1, 2]) {
      act(() => store.setState((s) => ({ rows: s.rows.with(0, { id: 0, v }) })))
      rerender(<Reader />)
      rerender(<Reader />)
      expect(results.at(-1)).toBe(results.at(-3))
      expect(results.at(-1).row).toBe(store.getState().rows[0])
    }
    expect(results.some((result) => types.isProxy(result.row))).toBe(false)
  })

  test('that holds on to a removed row returns the real one', () => {
    const row = { v: 1 }
    const store = storeOf({ rows: [row] })
    let last
    let shown
    function Reader() {
      shown = useStore(store, (s) => (last = s.rows[0] ?? last))
      return null
    }
    render(<Reader />)
    act(() => store.setState({ rows: [] }))
    expect(shown).toBe(row)
  })
})

describe('in React', () => {
  test('a selector that throws reaches the error boundary', () => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const store = storeOf({ user: { name: 'a' } })
    const { container } = render(
      <Boundary>
        <Show store={store} selector={(s) => s.user.name} />
      </Boundary>,
    )
    act(() => store.setState({ user: null }))
    expect(container.textContent).toBe('failed')
  })

  test('a row that its parent removes does not throw', () => {
    const store = storeOf({ byId: { a: { v: 1 }, b: { v: 2 } } })
    const List = () =>
      useStore(store, (s) => Object.keys(s.byId)).map((id) => (
        <Show key={id} store={store} selector={(s) => s.byId[id].v} />
      ))
    const { container } = render(<List />, { wrapper: StrictMode })
    act(() => store.setState({ byId: { b: { v: 3 } } }))
    expect(container.textContent).toBe('3')
  })

  test('a render in the middle of a batch that ends where it began is corrected', () => {
    const store = storeOf({ n: 0 })
    const selector = (s) => s.n
    const { container, rerender } = render(<Show store={store} selector={selector} />)
    act(() =>
      batch(store, () => {
        store.setState({ n: 1 })
        flushSync(() => rerender(<Show store={store} selector={selector} />))
        expect(container.textContent).toBe('1')
        store.setState({ n: 0 })
      }),
    )
    expect(container.textContent).toBe('0')
  })

  test('the screen stays live while a transition to another selector is suspended', async () => {
    const store = storeOf({ a: 1, b: 10 })
    let finish
    let loaded = false
    const loading = new Promise((resolve) => (finish = resolve)).then(() => (loaded = true))
    let setField
    function Reader() {
      const [field, set] = useState('a')
      setField = set
      const value = useStore(store, (s) => s[field])
      // React 18 has no `use`.
      if (field === 'b' && !loaded) throw loading
      return value
    }
    const { container } = render(<Reader />, { wrapper: Suspense })
    await act(async () => startTransition(() => setField('b')))
    await act(async () => store.setState({ a: 2 }))
    expect(container.textContent).toBe('2')
    await act(async () => finish())
    await act(async () => store.setState({ b: 11 }))
    expect(container.textContent).toBe('11')
  })

  test('a server render uses the initial state, and hydration catches up', () => {
    const store = storeOf({ n: 1 })
    store.setState({ n: 2 })
    const app = <Show store={store} selector={(s) => s.n} />
    const container = document.createElement('div')
    container.innerHTML = renderToString(app)
    expect(container.textContent).toBe('1')
    render(app, { container, hydrate: true })
    expect(container.textContent).toBe('2')
    act(() => store.setState({ n: 1 }))
    expect(container.textContent).toBe('1')
  })
})

test('tracked refuses what is not a config function', () => {
  expect(() => tracked({})).toThrow('tracked() needs a config function')
})
