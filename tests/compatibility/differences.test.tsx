// @vitest-environment jsdom
// For each difference in docs/migrating.md under "Store and hooks", a program that leans on
// Zustand's side of it, and has to do its job on both libraries.
import { act, cleanup, render, renderHook } from '@testing-library/react'
import { memo, StrictMode, useEffect, useLayoutEffect, useRef, useState } from 'react'
import { hydrateRoot } from 'react-dom/client'
import { renderToString } from 'react-dom/server'
import { useTracked } from 'stapel'
import { rootOf, slices } from 'stapel/slices'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { BOTH, Stapel } from '../support/libraries'

globalThis.IS_REACT_ACT_ENVIRONMENT = true
afterEach(cleanup)

describe.each(BOTH)('%s', (_, library) => {
  const { create, createStore, redux, useShallow, useStore, useStoreWithEqualityFn } = library

  it('shows what a selector outside the component reads from a second store', () => {
    const useRates = create(() => ({ rate: 2 }))
    const useCart = create(() => ({ total: 10 }))
    const selectPrice = (state) => state.total * useRates.getState().rate
    const { result } = renderHook(() => (useRates((state) => state.rate), useCart(selectPrice)))
    act(() => useRates.setState({ rate: 3 }))
    expect(result.current).toBe(30)
  })

  it('shows what such a selector reads from a variable, and follows the store from there', () => {
    const store = createStore(() => ({ rows: { a: { n: 1 }, b: { n: 2 } } }))
    let id = 'a'
    const selectRow = (state) => state.rows[id]
    const { result, rerender } = renderHook(() => useStore(store, selectRow))
    id = 'b'
    rerender()
    expect(result.current).toBe(store.getState().rows.b)
    act(() => store.setState(({ rows }) => ({ rows: { ...rows, b: { n: 3 } } })))
    expect(result.current).toEqual({ n: 3 })
  })

  it('follows a handmade store that passes on the changes of a second one', () => {
    const [own, other] = [1, 10].map((n) => createStore(() => ({ n })))
    const subscribe = (listener) => {
      const stops = [own, other].map((store) => store.subscribe(listener))
      return () => stops.forEach((stop) => stop())
    }
    const joined = { ...own, subscribe }
    const { result } = renderHook(() => useStore(joined, ({ n }) => n + other.getState().n))
    act(() => other.setState({ n: 20 }))
    expect(result.current).toBe(21)
  })

  it.each([
    ['nothing', () => []],
    ['that state', (state) => [state]],
    ['that state twice', (state) => [state, state]],
    ['that state and a copy of the last', (state) => [state, { n: state.n - 1 }]],
  ])('follows a handmade store that mutates its state and passes on %s', (_, argumentsFor) => {
    const state = { n: 0 }
    const listeners = new Set<() => void>()
    const store = {
      getState: () => state,
      getInitialState: () => state,
      subscribe: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    }
    const { result } = renderHook(() => useStore(store, ({ n }) => n))
    for (const expected of [1, 2]) {
      state.n++
      act(() => listeners.forEach((listener) => listener(...argumentsFor(state))))
      expect(result.current).toBe(expected)
    }
  })

  it.each([[[]], [[1]], [null], [true], [0], ['count'], [{}]])(
    'ignores %j in the place of an equality function',
    (extra) => {
      const useApp = create(() => ({ n: 0, other: 0 }), extra)
      const select = ({ n }) => n
      const rendered = vi.fn(() => [
        useApp(select),
        useApp(select, structuredClone(extra)),
        useStore(useApp, ({ n }) => n, extra),
      ])
      const { result, rerender } = renderHook(rendered)
      rerender()
      act(() => useApp.setState({ other: 1 }))
      act(() => useApp.setState({ n: 1 }))
      expect([result.current, rendered.mock.calls.length]).toEqual([[1, 1, 1], 3])
    },
  )

  describe.each([
    ['an effect', useEffect],
    ['a layout effect', useLayoutEffect],
  ])('when %s changes what a selector reads outside the store', (_, useAnyEffect) => {
    it.each([undefined, StrictMode])('shows that at once on mount, under %o', (wrapper) => {
      const useApp = create(() => ({ n: 10 }))
      let rate = 1
      const select = ({ n }) => n * rate
      const Child = () => useAnyEffect(() => void (rate = 2), [])
      const Stable = () => [useApp(select), <Child key="child" />]
      const Inline = () => [useApp(({ n }) => n * rate + 1), <Child key="child" />]
      for (const [App, text] of [
        [Stable, '20'],
        [Inline, '21'],
      ]) {
        rate = 1
        expect(render(<App />, { wrapper }).container.textContent).toBe(text)
      }
    })

    it('shows that at once after each new prop', () => {
      const useApp = create(() => ({ names: ['a', 'b', 'c'] }))
      const { result, rerender } = renderHook(
        (index) => {
          const latest = useRef(0)
          useAnyEffect(() => void (latest.current = index), [index])
          return useApp(({ names }) => names[latest.current])
        },
        { initialProps: 0 },
      )
      expect([1, 2, 0].map((index) => (rerender(index), result.current))).toEqual(['b', 'c', 'a'])
    })

    it('does not fail on a row that the effect removes', () => {
      const useApp = create(() => ({ rows: { a: { text: 'A' } } }))
      function Row({ hide }) {
        useAnyEffect(() => (hide(), useApp.setState({ rows: {} })), [hide])
        return useApp(({ rows }) => rows.a.text)
      }
      function List() {
        const [isHidden, hide] = useState(false)
        return isHidden ? 'none' : <Row hide={() => hide(true)} />
      }
      expect(render(<List />).container.textContent).toBe('none')
    })
  })

  it('runs a stable traditional selector once for a change that a listener answers', () => {
    const store = createStore(() => ({ n: 0, copy: 0 }))
    store.subscribe(({ n, copy }) => n !== copy && store.setState({ copy: n }))
    const select = vi.fn(({ copy }) => copy)
    const { result } = renderHook(() => useStoreWithEqualityFn(store, select))
    select.mockClear()
    act(() => store.setState({ n: 1 }))
    expect([result.current, select.mock.calls.length]).toEqual([1, 1])
  })

  it('keeps the result of a memoised selector across renders', () => {
    const useApp = create(() => ({ list: [1, 2] }))
    const cache = new WeakMap()
    const selectOdd = ({ list }) =>
      cache.get(list) ??
      cache
        .set(
          list,
          list.filter((n) => n % 2),
        )
        .get(list)
    const { result, rerender } = renderHook(() => useApp(selectOdd))
    const first = result.current
    rerender()
    expect(result.current).toBe(first)
  })

  it('leaves a later listener with the value that an earlier one clamped', () => {
    const store = createStore(() => ({ volume: 0 }))
    let shown
    store.subscribe(({ volume }) => volume > 10 && store.setState({ volume: 10 }))
    store.subscribe(({ volume }) => (shown = volume))
    store.setState({ volume: 99 })
    expect(shown).toBe(10)
  })

  it('lets listeners work through a chain that ends', () => {
    const store = createStore(() => ({ left: 0 }))
    store.subscribe(({ left }) => left && store.setState({ left: left - 1 }))
    store.setState({ left: 1000 })
    expect(store.getState().left).toBe(0)
  })

  it('throws the error of a listener to whoever made the change, also inside another listener', () => {
    const store = createStore(() => ({ input: 0, value: 0, refused: false }))
    store.subscribe(({ value }) => {
      if (value < 0) throw new RangeError('negative')
    })
    store.subscribe(({ input }, previous) => {
      if (input === previous.input) return
      try {
        store.setState({ value: input })
      } catch {
        store.setState({ value: 0, refused: true })
      }
    })
    store.setState({ input: -1 })
    expect(store.getState()).toEqual({ input: -1, value: 0, refused: true })
    expect(() => store.setState({ value: -1 })).toThrow('negative')
  })

  it.each([undefined, null])('lets an updater empty a store that starts as %s', (empty) => {
    const user = createStore(() => empty)
    user.setState({ id: 1 })
    user.setState((current) => (current.id === 1 ? undefined : current))
    expect(user.getState()).toBe(undefined)
  })

  it('lets an updater replace any state with undefined', () => {
    const selection = createStore(() => ({ next: undefined }))
    selection.setState((current) => current.next, true)
    expect(selection.getState()).toBe(undefined)
  })

  it('merges parsed JSON that has a __proto__ key', () => {
    const store = createStore(() => ({ theme: 'light' }))
    store.setState(JSON.parse('{"theme":"dark","__proto__":{}}'))
    expect(store.getState().theme).toBe('dark')
  })

  it('holds a function as its state', () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {})
    const translate = createStore(() => (key, count, fallback) => `${count} ${key ?? fallback}`)
    expect(translate.getState()('cards', 2)).toBe('2 cards')
  })

  it('skips the render for an equal Date under useShallow', () => {
    const useApp = create(() => ({ day: 1, other: 0 }))
    const rendered = vi.fn(() => useApp(useShallow(({ day }) => new Date(day))))
    renderHook(rendered)
    act(() => useApp.setState({ other: 1 }))
    expect(rendered).toHaveBeenCalledTimes(1)
  })

  it('hands a function to a reducer that takes functions for actions', () => {
    const store = createStore(redux((state, change) => change(state), { n: 1 }))
    store.dispatch(({ n }) => ({ n: n + 1 }))
    expect(store.getState().n).toBe(2)
  })
})

describe('Stapel', () => {
  const { create, createJSONStorage, createStore, persist, redux, useStore } = Stapel

  it('keeps the identity of a fresh object between changes, under a selector outside the component', () => {
    const useApp = create(() => ({ list: [1] }))
    const select = ({ list }) => ({ odd: list.filter((n) => n % 2) })
    const effect = vi.fn()
    const Child = memo(({ value }) => useEffect(() => void effect(value), [value]))
    const Parent = () => <Child value={useApp(select)} />
    const { rerender } = render(<Parent />)
    rerender(<Parent />)
    act(() => useApp.setState({ list: [3] }))
    rerender(<Parent />)
    expect(effect.mock.calls).toEqual([[{ odd: [1] }], [{ odd: [3] }]])
  })

  it.each(['stable', 'inline'])('comes to rest under a %s selector that reads a clock', (kind) => {
    const useApp = create(() => ({ start: 0 }))
    let now = 0
    const select = ({ start }) => now - start
    const rendered = vi.fn(() => {
      useLayoutEffect(() => void now++)
      return useApp(kind === 'stable' ? select : (state) => select(state))
    })
    renderHook(rendered)
    expect(rendered).toHaveBeenCalledTimes(2)
  })

  it('warns of a function that its reducer ignored', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    createStore(redux((state) => state, { n: 0 })).dispatch(() => {})
    expect(warn.mock.calls).toEqual([[expect.stringContaining('Add redux-thunk')]])
  })

  const cart = (_set, get) => ({ items: [], size: () => get().items.length })
  const saved = (config, record) =>
    persist(config, {
      name: 'cart',
      storage: createJSONStorage(() => ({ getItem: () => record, setItem() {}, removeItem() {} })),
    })
  const size = (state) => state.size()

  it('keeps the stored data when a selector calls set while server HTML is hydrated', async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const config = (set, get) => ({
      ...cart(set, get),
      load: () => void (get().asked || set({ asked: true })),
    })
    const store = createStore(saved(config, '{"state":{"items":["a"]},"version":0}'))
    const select = (state) => state.load()
    const App = () => useStore(store, select)
    await act(async () => hydrateRoot(document.createElement('div'), <App />))
    expect(store.getState()).toMatchObject({ items: ['a'], asked: true })
  })

  it('hydrates server HTML when a selector reads a second store that both sides filled', async () => {
    const page = (record) => {
      const shop = createStore(() => ({ currency: '' }))
      shop.setState({ currency: 'EUR' })
      const store = createStore(saved(cart, record))
      const App = () => <p>{useStore(store, (state) => size(state) + shop.getState().currency)}</p>
      return <App />
    }
    const container = document.createElement('div')
    container.innerHTML = renderToString(page(null))
    expect(container.textContent).toBe('0EUR')
    const client = page('{"state":{"items":["a"]},"version":0}')
    const onRecoverableError = vi.fn()
    await act(async () => hydrateRoot(container, client, { onRecoverableError }))
    expect([container.textContent, onRecoverableError.mock.calls]).toEqual(['1EUR', []])
  })

  it("hydrates server HTML when a slice's getter reads the rest of the store", async () => {
    const badge = (_set, _get, api) => ({
      get count() {
        return rootOf(api).getState().cart.items.length
      },
    })
    const make = (record) => createStore(slices({ cart: saved(cart, record), badge }))
    const App = ({ store }) => <p>{useStore(store, (state) => state.badge.count)}</p>
    const container = document.createElement('div')
    container.innerHTML = renderToString(<App store={make(null)} />)
    const store = make('{"state":{"items":["a"]},"version":0}')
    const onRecoverableError = vi.fn()
    await act(async () => hydrateRoot(container, <App store={store} />, { onRecoverableError }))
    expect([container.textContent, onRecoverableError.mock.calls]).toEqual(['1', []])
  })

  it('hydrates server HTML when a function from useTracked calls get()', async () => {
    const App = ({ store }) => <p>{useTracked(store).size()}</p>
    const container = document.createElement('div')
    container.innerHTML = renderToString(<App store={createStore(saved(cart, null))} />)
    const store = createStore(saved(cart, '{"state":{"items":["a"]},"version":0}'))
    const onRecoverableError = vi.fn()
    await act(async () => hydrateRoot(container, <App store={store} />, { onRecoverableError }))
    expect([container.textContent, onRecoverableError.mock.calls]).toEqual(['1', []])
  })

  it.each([
    ['a store', (record) => [createStore(saved(cart, record)), size]],
    ['a slice', (record) => [createStore(slices({ cart: saved(cart, record) })).slices.cart, size]],
    [
      'a store of slices',
      (record) => [createStore(slices({ cart: saved(cart, record) })), (state) => size(state.cart)],
    ],
    [
      'an unchanged slice that reads another',
      (record) => {
        const badge = (_set, _get, api) => ({ size: () => rootOf(api).getState().cart.size() })
        return [createStore(slices({ cart: saved(cart, record), badge })).slices.badge, size]
      },
    ],
  ])('hydrates server HTML when a selector calls get(), on %s', async (_, make) => {
    const App = ({ source: [store, select] }) => <p>{useStore(store, select)}</p>
    const container = document.createElement('div')
    container.innerHTML = renderToString(<App source={make(null)} />)
    const source = make('{"state":{"items":["a","b"]},"version":0}')
    const onRecoverableError = vi.fn()
    await act(async () => hydrateRoot(container, <App source={source} />, { onRecoverableError }))
    expect([container.textContent, onRecoverableError.mock.calls]).toEqual(['2', []])
  })
})
