// @vitest-environment jsdom
import { act, cleanup, render, renderHook } from '@testing-library/react'
import { StrictMode, useEffect } from 'react'
import { renderToString } from 'react-dom/server'
import { create, createStore, createStoreContext, useField, useStore } from 'stapel'
import { persist, tracked } from 'stapel/middleware'
import { slice, slices } from 'stapel/slices'
import { afterEach, describe, expect, test } from 'vitest'
import { cart, disk, search } from './support.js'

afterEach(cleanup)

const shop = cart.derive({ above: (s, limit) => s.prices.filter((price) => price > limit) })

describe.each([
  ['a plain store', () => create(slices({ a: shop, b: shop }))],
  ['a tracked store', () => create(tracked(slices({ a: shop, b: shop })))],
  ['a tracked slice', () => create(slices({ a: tracked(shop), b: shop }))],
])('in %s', (_, make) => {
  test('a component renders when a derived value changes, and only then', () => {
    const useApp = make()
    const renders = []
    renderHook(() => {
      const total = useApp((s) => s.a.total)
      const dear = useApp((s) => s.a.above(2))
      renders.push([total, dear, useStore(useApp.slices.a, (s) => s.total)])
    })
    act(() => useApp.getState().b.add(9))
    act(() => useApp.getState().a.write('gift'))
    act(() => useApp.getState().a.add(3))
    expect(renders).toEqual([
      [0, [], 0],
      [3, [3], 3],
    ])
  })

  test('data that is changed in place and set again is shown', () => {
    const useApp = make()
    const { result } = renderHook(() => [
      useApp((s) => s.a.prices.length),
      useApp((s) => s.a.total),
    ])
    const { prices } = useApp.getState().a
    prices.push(4)
    act(() => useApp.slices.a.setState({ prices }))
    expect(result.current).toEqual([1, 4])
  })
})

test('useField sets and resets a key of a slice', () => {
  const store = createStore(slices({ cart }))
  const { result } = renderHook(() => useField(store.slices.cart, 'note'))
  act(() => result.current[1]('gift'))
  expect([result.current[0], store.getState().cart.note]).toEqual(['gift', 'gift'])
  act(() => result.current[2]())
  expect(result.current[0]).toBe('')
})

test('a primitive with reducers gives a value, a setter and actions', () => {
  const useCount = create(slice(0).reducers({ add: (n, by) => n + by }))
  const { result } = renderHook(() => useField(useCount))
  act(() => result.current[1](5))
  act(() => useCount.actions.add(2))
  expect(result.current[0]).toBe(7)
  act(() => result.current[2]())
  expect(result.current[0]).toBe(0)
})

test('a server render shows the defaults of a slice that has hydrated itself', () => {
  const useApp = create(slices({ cart: persist(cart, disk({ prices: [5] }).options) }))
  const Total = () => useApp((s) => s.cart.total)
  expect([renderToString(<Total />), useApp.getState().cart.total]).toEqual(['0', 5])
})

test('under StrictMode a run finishes, and an unmounted provider saves its slices', async () => {
  const { options, saved } = disk()
  const App = createStoreContext(() =>
    createStore(slices({ search, cart: persist(cart, { ...options, debounce: 60_000 }) })),
  )
  function Results() {
    const store = App.useStoreApi()
    useEffect(() => {
      const { search, cart } = store.getState()
      if (search.status === 'idle') search.run('tea').then(cart.write)
    }, [store])
    return App.useStore((s) => s.cart.note && s.search.data)
  }
  const { findByText, unmount } = render(
    <App.Provider>
      <Results />
    </App.Provider>,
    { wrapper: StrictMode },
  )
  await findByText('tea')
  unmount()
  await expect.poll(() => saved().note).toBe('tea')
})
