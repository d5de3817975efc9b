// @vitest-environment jsdom
import { act, renderHook } from '@testing-library/react'
import { createStore, resetStore, setField, useField } from 'stapel'
import { createJSONStorage, logger, persist, redux, tracked } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { slice, slices, task } from 'stapel/slices'
import { createMemoryStorage } from 'stapel/testing'
import { describe, expect, test, vi } from 'vitest'

const cart = slice({ prices: [], seen: new Map() })
  .derive({ total: (s) => s.prices.reduce((sum, price) => sum + price, 0) })
  .derive({ times: (s, factor) => s.total * factor })
  .actions((set) => ({ add: (price) => set((s) => ({ prices: [...s.prices, price] })) }))

describe.each([
  ['alone', (config) => config],
  ['under immer and tracked', (config) => immer(tracked(config))],
])('%s', (_, wrap) => {
  test('a reset renews every slice, and their derived values and actions go on working', () => {
    const store = createStore(wrap(slices({ shop: slices({ cart }), zoom: slice(1) })))
    const current = () => store.getState().shop.cart
    for (const price of [2, 3]) {
      current().seen.set('a', 1)
      store.setState({ zoom: 2 })
      current().add(price)
      expect([current().total, current().times(2)]).toEqual([price, price * 2])
      resetStore(store)
      expect([current().total, current().times(2), current().seen.size]).toEqual([0, 0, 0])
      expect(store.getState().zoom).toBe(1)
    }
  })

  test('one mounted slice can be reset by itself', () => {
    const store = createStore(wrap(slices({ a: cart, b: cart })))
    store.getState().a.add(1)
    store.getState().b.add(2)
    resetStore(store.slices.a)
    store.getState().a.add(5)
    expect([store.getState().a.total, store.getState().b.total]).toEqual([5, 2])
  })

  test('useField follows a derived value and a key of a mounted slice', () => {
    const store = createStore(wrap(slices({ cart })))
    const { result, unmount } = renderHook(() => [
      useField(store.slices.cart, 'total'),
      useField(store.slices.cart, 'prices'),
    ])
    act(() => result.current[1][1]([1, 2]))
    expect(result.current[0][0]).toBe(3)
    act(() => result.current[1][2]())
    expect(result.current[0][0]).toBe(0)
    unmount()
  })

  test('reducers can be mounted as a slice', () => {
    const count = (state = 0, { type }) => (type === 'add' ? state + 1 : state)
    const store = createStore(wrap(slices({ counter: redux({ count }) })))
    store.getState().counter.dispatch({ type: 'add' })
    expect(store.getState().counter.count).toBe(1)
    resetStore(store)
    store.slices.counter.dispatch({ type: 'add' })
    expect(store.getState().counter.count).toBe(1)
  })
})

test('a reset aborts a task under way, and the task can run again', async () => {
  const signals = []
  const search = task(async (query, { signal }) => (signals.push(signal), query))
  const store = createStore(slices({ search }))
  const late = store.getState().search.run('late')
  resetStore(store)
  await late
  expect(signals[0].aborted).toBe(true)
  expect(store.getState().search).toMatchObject({ status: 'idle', data: undefined })
  await store.getState().search.run('tea')
  expect(store.getState().search.data).toBe('tea')
})

test('a slice that is persisted by itself is reset to its defaults', () => {
  const memory = createMemoryStorage({ items: { cart: '{"state":{"prices":[7]},"version":0}' } })
  const storage = createJSONStorage(() => memory)
  const store = createStore(slices({ cart: persist(cart, { name: 'cart', storage }) }))
  expect(store.getState().cart.total).toBe(7)
  resetStore(store)
  expect(store.getState().cart.total).toBe(0)
  expect(JSON.parse(memory.items.get('cart')).state.prices).toEqual([])
})

test("changes to a mounted slice's field carry the slice's name", () => {
  const sink = vi.fn()
  const store = createStore(logger(slices({ cart }), { sink }))
  setField(store.slices.cart, 'prices', [1])
  expect(sink.mock.calls[0][0].action).toBe('cart/prices/set')
})

test('a primitive with reducers gives a value, a setter and actions', () => {
  const counter = createStore(slice(0).reducers({ add: (count, by) => count + by }))
  const { result, unmount } = renderHook(() => useField(counter))
  act(() => result.current[1](5))
  act(() => counter.actions.add(2))
  expect(result.current[0]).toBe(7)
  act(() => resetStore(counter))
  act(() => counter.actions.add(1))
  expect(result.current[0]).toBe(1)
  unmount()
})
