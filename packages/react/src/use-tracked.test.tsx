// @vitest-environment jsdom
import { create, useTracked } from '@stapel/react'
import { computed, tracked } from '@stapel/track'
import { act, cleanup, render, renderHook } from '@testing-library/react'
import { memo, StrictMode, useLayoutEffect, useState } from 'react'
import { renderToString } from 'react-dom/server'
import { afterEach, describe, expect, test } from 'vitest'
import { createStore as createForeignStore } from 'zustand/vanilla'

afterEach(cleanup)

describe.each([
  ['a plain store', create],
  ['a tracked store', (config) => create(tracked(config))],
  ['a store of another library', createForeignStore],
])('useTracked on %s', (_, make) => {
  function setup(read, config = () => ({ a: 1, b: 2, on: true })) {
    const store = make(config)
    const shown = []
    function Reader(props) {
      shown.push(read(useTracked(store), props))
      return shown.at(-1)
    }
    const { rerender } = render(<Reader />)
    const set = (update) => act(() => store.setState(update))
    return { store, shown, set, rerender: (props) => rerender(<Reader {...props} />) }
  }

  test('renders only for the fields that the last render read', () => {
    const { shown, set } = setup((s) => (s.on ? s.a : s.b))
    for (const update of [{ b: 3 }, { a: 4 }, { on: false }, { a: 5 }, { b: 6 }]) set(update)
    expect(shown).toEqual([1, 4, 3, 6])
  })

  test('gives the current value of a field that is read for the first time', () => {
    const { shown, set, rerender } = setup((s, { field = 'a' }) => s[field])
    set({ b: 3 })
    rerender({ field: 'b' })
    set({ b: 2 })
    expect(shown).toEqual([1, 3, 2])
  })

  test('gives an event handler current values, and the real objects', () => {
    const store = make(() => ({ user: {} }))
    const { result } = renderHook(() => useTracked(store))
    const user = {}
    act(() => store.setState({ user }))
    expect(result.current.user).toBe(user)
  })

  test('follows the keys', () => {
    const listed = setup((s) => Object.keys(s).length)
    const asked = setup((s) => String('c' in s))
    for (const { set } of [listed, asked]) set({ c: undefined })
    expect([listed.shown, asked.shown]).toEqual([
      [3, 4],
      ['false', 'true'],
    ])
  })

  test('follows a state function that is called while rendering', () => {
    const config = (_set, get) => ({ a: 1, double: () => get().a * 2 })
    const { shown, set } = setup((s) => s.double(), config)
    set({ a: 2 })
    expect(shown).toEqual([2, 4])
  })

  test('does not render for an action that is called from an effect', () => {
    const store = make((set) => ({ n: 0, inc: () => set((s) => ({ n: s.n + 1 })) }))
    const actions = []
    const { rerender } = renderHook(() => {
      const { inc } = useTracked(store)
      actions.push(inc)
      useLayoutEffect(() => inc(), [inc])
    })
    act(() => actions[0]())
    expect(actions).toHaveLength(1)
    rerender()
    expect(store.getState().n).toBe(2)
  })

  test('follows what a memoised child reads', () => {
    const store = make(() => Object.freeze({ a: 1 }))
    const Child = memo(({ state }) => state.a)
    const Parent = () => <Child state={useTracked(store)} />
    const { container, rerender } = render(<Parent />, { wrapper: StrictMode })
    for (const a of [2, 3]) {
      rerender(<Parent />)
      act(() => store.setState({ a }))
      expect(container.textContent).toBe(String(a))
    }
  })

  test('follows a function that gave a child nothing in a later render', () => {
    const store = make((_set, get) => ({ items: {}, find: (id) => get().items[id] }))
    function Details({ find }) {
      const [id, setId] = useState()
      return <button onClick={() => setId('a')}>{id && find(id)}</button>
    }
    const Panel = () => <Details find={useTracked(store).find} />
    const button = render(<Panel />).getByRole('button')
    act(() => button.click())
    act(() => store.setState({ items: { a: 'found' } }))
    expect(button.textContent).toBe('found')
  })

  test.each([2, 5000])('renders for a list of %i that is mutated and set again', (length) => {
    const items = Array.from({ length }, () => ({ v: 0 }))
    const read = (s) => s.items.length - length + s.items[1].v
    const { shown, set } = setup(read, () => ({ items, tick: 0 }))
    for (const update of [{ items }, { items, tick: 1 }, (s) => ({ ...s }), {}]) {
      items.push({ v: 0 })
      set(update)
      items[1].v++
      set(update)
    }
    expect(shown).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8])
  })

  test('does not render for a small object that a spread sets again unchanged', () => {
    const config = () => ({ user: { name: 'a' } })
    const { shown, set } = setup((s) => s.user.name, config)
    set((s) => ({ ...s, tick: 1 }))
    expect(shown).toEqual(['a'])
  })

  test('returns a primitive state as it is', () => {
    const { shown, set } = setup(String, () => 1)
    set(2)
    expect(shown).toEqual(['1', '2'])
  })

  test('renders the initial state on the server, and catches up after hydration', () => {
    const store = make(() => ({ a: 1 }))
    store.setState({ a: 2 })
    const Reader = () => useTracked(store).a
    const container = document.createElement('div')
    container.innerHTML = renderToString(<Reader />)
    expect(container.textContent).toBe('1')
    render(<Reader />, { container, hydrate: true })
    expect(container.textContent).toBe('2')
  })
})

test('useTracked renders for a getter only when its value changes', () => {
  const store = create(
    computed(() => ({
      n: 1,
      get odd() {
        return this.n % 2
      },
    })),
  )
  const shown = []
  renderHook(() => shown.push(useTracked(store).odd))
  for (const n of [3, 4]) act(() => store.setState({ n }))
  expect(shown).toEqual([1, 0])
})

test('a child that calls a state function in a later render of its own stays current', () => {
  const store = create((_set, get) => ({ n: 1, count: () => get().n }))
  function Details({ count }) {
    const [open, setOpen] = useState(false)
    return <button onClick={() => setOpen(true)}>{open && count()}</button>
  }
  const Panel = () => <Details count={useTracked(store).count} />
  const button = render(<Panel />).getByRole('button')
  act(() => button.click())
  act(() => store.setState({ n: 2 }))
  expect(button.textContent).toBe('2')
})

test('useTracked does not render for another key, however long the list that it read', () => {
  const store = create(() => ({ items: Array(5000).fill(0) }))
  const shown = []
  renderHook(() => shown.push(useTracked(store).items.length))
  act(() => store.setState({ tick: 1 }))
  expect(shown).toEqual([5000])
})

test('a function in a group of actions is followed too, and the group keeps its identity', () => {
  const store = create((_set, get) => ({ items: [], actions: { first: () => get().items[0] } }))
  const groups = new Set()
  const { result } = renderHook(() => {
    const { actions } = useTracked(store)
    groups.add(actions)
    return actions.first()
  })
  act(() => store.setState({ items: ['a'] }))
  expect([result.current, groups.size]).toEqual(['a', 1])
})
