// @vitest-environment jsdom
import { act, cleanup, render, renderHook } from '@testing-library/react'
import React from 'react'
import { renderToString } from 'react-dom/server'
import { create, createStore, createStoreContext, useStore, useSyncProps } from 'stapel'
import { computed } from 'stapel/middleware'
import { slice, slices } from 'stapel/slices'
import { afterEach, expect, test, vi } from 'vitest'

afterEach(cleanup)

const Counter = createStoreContext(
  ({ start }) =>
    create((set) => ({ count: start, inc: () => set((s) => ({ count: s.count + 1 })) })),
  { name: 'Counter' },
)

function Count() {
  const count = Counter.useStore((state) => state.count)
  return <button onClick={Counter.useStore().inc}>{count}</button>
}

const counter = (start, key?) => (
  <Counter.Provider start={start} key={key}>
    <Count />
  </Counter.Provider>
)

test('each provider has a store of its own, made from its props', () => {
  const { container, getByText } = render(
    <React.StrictMode>{[counter(1, 'a'), counter(5, 'b')]}</React.StrictMode>,
  )
  act(() => getByText('1').click())
  expect(container.textContent).toBe('25')
})

test('new props keep the store, and a new key makes a new one', () => {
  const { container, rerender } = render(counter(1))
  rerender(counter(2))
  expect(container.textContent).toBe('1')
  rerender(counter(2, 'other'))
  expect(container.textContent).toBe('2')
})

test('the factory gets the props without the children', () => {
  const factory = vi.fn(() => createStore(() => 0))
  const { Provider } = createStoreContext(factory)
  render(<Provider id={1}>text</Provider>)
  expect(factory.mock.calls).toEqual([[{ id: 1 }]])
})

test('a server keeps nothing between requests, and its page hydrates', () => {
  const pages = [1, 2].map((start) => renderToString(counter(start)))
  expect(pages).toEqual(['<button>1</button>', '<button>2</button>'])
  const container = document.createElement('div')
  container.innerHTML = pages[1]
  const onRecoverableError = vi.fn()
  render(counter(2), { container, hydrate: true, onRecoverableError })
  act(() => container.firstChild.click())
  expect(container.textContent).toBe('3')
  expect(onRecoverableError).not.toHaveBeenCalled()
})

test('useStoreApi does not render for a change', () => {
  const hook = vi.fn(Counter.useStoreApi)
  const { result } = renderHook(() => hook(), { wrapper: Counter.Provider })
  act(() => result.current.setState({ count: 1 }))
  expect(hook).toHaveBeenCalledOnce()
})

test('a missing provider and a wrong factory are named', () => {
  expect(() => renderToString(<Count />)).toThrow(/"Counter" context was called outside/)
  expect(() => createStoreContext(create(() => 0))).toThrow(/but got a store/)
  expect(() => createStoreContext()).toThrow(/but got undefined/)
  const { Provider } = createStoreContext(() => ({ count: 0 }))
  expect(() => renderToString(<Provider />)).toThrow(/returned an object/)
})

function syncing(initialProps) {
  const store = createStore(() => ({ theme: 'light', size: 1, other: 0 }))
  const listener = vi.fn()
  store.subscribe(listener)
  const { rerender } = renderHook((props) => useSyncProps(store, props), {
    initialProps,
    wrapper: React.StrictMode,
  })
  return { store, listener, rerender }
}

test('useSyncProps copies props on mount and when they change, as one change each time', () => {
  const { store, listener, rerender } = syncing({ theme: 'dark', size: 2 })
  expect(store.getState()).toEqual({ theme: 'dark', size: 2, other: 0 })
  rerender({ theme: 'dark', size: 2 })
  rerender({ theme: 'blue', size: 3 })
  expect(store.getState()).toEqual({ theme: 'blue', size: 3, other: 0 })
  expect(listener).toHaveBeenCalledTimes(2)
})

test('useSyncProps leaves a key alone until its own prop changes', () => {
  const { store, listener, rerender } = syncing({ theme: 'light', size: 1 })
  expect(listener).not.toHaveBeenCalled()
  store.setState({ theme: 'chosen' })
  rerender({ theme: 'light', size: 2 })
  expect(store.getState()).toMatchObject({ theme: 'chosen', size: 2 })
})

test('a prop that was never given keeps the default, and one taken away is cleared', () => {
  const { store, rerender } = syncing({ theme: undefined, size: 2 })
  rerender({})
  expect(store.getState()).toEqual({ theme: 'light', size: undefined, other: 0 })
})

test('a component may sync an inline list or a Date, and read it back', () => {
  const store = createStore(() => ({ ids: [], day: null }))
  const { result, rerender } = renderHook(
    ({ id, day }) => {
      useSyncProps(store, { ids: [id], day })
      return useStore(store)
    },
    { initialProps: { id: 1, day: new Date(1) } },
  )
  rerender({ id: 2, day: new Date(2) })
  expect(result.current).toEqual({ ids: [2], day: new Date(2) })
})

test('useSyncProps fills a store that takes the place of another', () => {
  const [a, b] = [createStore(() => ({ size: 0 })), createStore(() => ({ size: 0 }))]
  renderHook((store) => useSyncProps(store, { size: 1 }), { initialProps: a }).rerender(b)
  expect(b.getState().size).toBe(1)
})

const doubling = computed(() => ({
  n: 2,
  get twice() {
    return this.n * 2
  },
}))
const derived = slice({ n: 2 }).derive({ twice: (s) => s.n * 2 })
const spread = (config) => (set, get, api) => ({ ...config(set, get, api), other: 0 })

test.each([
  ['a getter', spread(doubling), (s) => s.twice],
  ['a derived value', spread(derived), (s) => s.twice],
  ['a derived value of a mounted slice', slices({ it: spread(derived) }), (s) => s.it.twice],
])('%s that is joined by a spread is there from the first render', (_, config, selector) => {
  const { Provider, useStore } = createStoreContext(() => createStore(config))
  const Twice = () => <p>{useStore(selector)}</p>
  const page = (
    <Provider>
      <Twice />
    </Provider>
  )
  expect([renderToString(page), render(page).container.textContent]).toEqual(['<p>4</p>', '4'])
})
