// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react'
import React from 'react'
import { renderToString } from 'react-dom/server'
import { createStore, createStoreContext } from 'stapel'
import { createJSONStorage, devtools, persist, syncTabs } from 'stapel/middleware'
import { createMemoryStorage, resetAllStores } from 'stapel/testing'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'

let connections, memory, store

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  memory = createMemoryStorage()
  connections = []
  vi.stubGlobal('__REDUX_DEVTOOLS_EXTENSION__', {
    connect() {
      const connection = { open: true, sent: [] }
      connections.push(connection)
      const close = () => (connection.open = false)
      return {
        init() {},
        send: (action) => connection.sent.push(action.type),
        subscribe: () => close,
        unsubscribe: close,
      }
    },
  })
})

afterEach(() => {
  cleanup()
  vi.useRealTimers()
})

const { Provider, useStore, useStoreApi } = createStoreContext(() =>
  createStore(
    devtools(
      persist(() => ({ count: 0 }), {
        name: 'counter',
        storage: createJSONStorage(() => memory),
        debounce: 1000,
      }),
    ),
  ),
)

const setCount = (count, label?) => store.setState({ count }, false, label)
const saved = () => JSON.parse(memory.items.get('counter')).state.count
const open = () => connections.map((connection) => connection.open)
const settle = () => act(async () => {})
const never = new Promise(() => {})

function Count() {
  store = useStoreApi()
  return useStore((state) => state.count)
}

function Wait({ suspended }) {
  if (suspended) throw never
  return null
}

test.each([0, 5])(
  'an unmount saves a change held under skipHydration (delay %i)',
  async (delay) => {
    memory = createMemoryStorage({ delay, items: { counter: '{"state":{"count":5},"version":0}' } })
    const storage = createJSONStorage(() => memory)
    const late = createStoreContext(() =>
      createStore(persist(() => ({ count: 0 }), { name: 'counter', storage, skipHydration: true })),
    )
    const Reader = () => ((store = late.useStoreApi()), null)
    const { unmount } = render(
      <late.Provider>
        <Reader />
      </late.Provider>,
    )
    store.setState(({ count }) => ({ count: count + 1 }))
    unmount()
    await vi.runAllTimersAsync()
    expect(saved()).toBe(6)
  },
)

describe.each([
  ['plainly', React.Fragment],
  ['in StrictMode', React.StrictMode],
])('rendered %s', (_, wrapper) => {
  const tree = (children?) => (
    <Provider>
      <Count />
      {children}
    </Provider>
  )

  test("a provider has one connection, which hears its children's mount effects", async () => {
    function Start() {
      React.useLayoutEffect(() => setCount(1, 'layout'), [])
      React.useEffect(() => setCount(2, 'effect'), [])
      return null
    }
    const { container } = render(tree(<Start />), { wrapper })
    await settle()
    act(() => setCount(3, 'later'))
    expect(container.textContent).toBe('3')
    expect(open()).toEqual([true])
    expect([...new Set(connections[0].sent)]).toEqual(['layout', 'effect', 'later'])
  })

  test('an unmount saves a debounced write at once, and leaves no connection or timer', () => {
    const { unmount } = render(tree(), { wrapper })
    act(() => setCount(1))
    expect(memory.items.size).toBe(0)
    unmount()
    expect([saved(), open(), vi.getTimerCount()]).toEqual([1, [false], 0])
  })

  test('what a child sets while it unmounts is saved too', async () => {
    function Leave() {
      React.useEffect(() => () => setCount(store.getState().count * 2), [])
      return null
    }
    const { unmount } = render(tree(<Leave />), { wrapper })
    act(() => setCount(4))
    unmount()
    await settle()
    expect([saved(), vi.getTimerCount()]).toEqual([8, 0])
  })

  test('a provider that takes the place of another reads what that one saved', () => {
    const { container, rerender } = render(tree(), { wrapper })
    act(() => setCount(5))
    rerender(null)
    rerender(tree())
    expect([container.textContent, open()]).toEqual(['5', [false, true]])
  })

  test('a provider whose key changes starts from the changes that were still to be saved', () => {
    const keyed = (key) => React.cloneElement(tree(), { key })
    const { container, rerender } = render(keyed('first'), { wrapper })
    act(() => setCount(5))
    rerender(keyed('second'))
    expect([container.textContent, saved(), open()]).toEqual(['5', 5, [false, true]])
  })

  test('a provider listens to other tabs only while it is mounted', async () => {
    const ports = new Set()
    vi.stubGlobal(
      'BroadcastChannel',
      class extends BroadcastChannel {
        constructor(name) {
          super(name)
          ports.add(this)
        }
        close() {
          ports.delete(this)
          super.close()
        }
      },
    )
    const [added, removed] = ['addEventListener', 'removeEventListener'].map((method) => {
      const { mock } = vi.spyOn(window, method)
      return () => mock.calls.filter(([type]) => type === 'storage').map(([, listener]) => listener)
    })
    const options = { name: 'tabs', storage: createJSONStorage(() => memory), sync: syncTabs() }
    const Synced = createStoreContext(() => createStore(persist(() => ({ count: 0 }), options)))
    const { unmount } = render(<Synced.Provider />, { wrapper })
    await settle()
    expect([ports.size, added().length, removed().length]).toEqual([1, 1, 0])
    unmount()
    expect([ports.size, removed()]).toEqual([0, added()])
  })

  const suspense = (suspended) => (
    <React.Suspense fallback="wait">{tree(<Wait suspended={suspended} />)}</React.Suspense>
  )

  test('a render that is never committed opens no connection', () => {
    const { container } = render(suspense(true), { wrapper })
    expect([container.textContent, open()]).toEqual(['wait', []])
  })

  test('a suspended provider keeps its store, and releases it if unmounted there', async () => {
    const { container, rerender, unmount } = render(suspense(false), { wrapper })
    act(() => setCount(1))
    rerender(suspense(true))
    await settle()
    rerender(suspense(false))
    expect([container.textContent, open()]).toEqual(['1', [true]])
    act(() => setCount(2))
    rerender(suspense(true))
    unmount()
    await settle()
    expect([saved(), open()]).toEqual([2, [false]])
  })

  test.runIf(React.Activity)('a provider hidden by Activity lives until it unmounts', async () => {
    const activity = (mode) => <React.Activity mode={mode}>{tree()}</React.Activity>
    const { container, rerender, unmount } = render(activity('hidden'), { wrapper })
    rerender(activity('visible'))
    rerender(activity('hidden'))
    await settle()
    act(() => setCount(1, 'hidden'))
    rerender(activity('visible'))
    expect([container.textContent, open()]).toEqual(['1', [true]])
    expect(connections[0].sent).toEqual(['hidden'])
    rerender(activity('hidden'))
    act(() => setCount(2))
    unmount()
    expect([saved(), open()]).toEqual([2, [false]])
  })
})

test('a server render opens no connection', () => {
  const html = renderToString(
    <Provider>
      <Count />
    </Provider>,
  )
  expect([html, open()]).toEqual(['0', []])
})

test('a provider that is handed an existing store does not disconnect it', () => {
  const shared = createStore(devtools(() => ({ count: 0 })))
  const Shared = createStoreContext(() => shared)
  render(<Shared.Provider />).unmount()
  expect(open()).toEqual([true])
})

test('resetAllStores does not write over what an unmounted provider saved', () => {
  const storage = createJSONStorage(() => memory)
  const Saved = createStoreContext(
    () => (store = createStore(persist(() => ({ count: 0 }), { name: 'counter', storage }))),
  )
  const { unmount } = render(<Saved.Provider />)
  setCount(1)
  unmount()
  resetAllStores()
  expect(saved()).toBe(1)
})

test('in production, an unmount saves every store that the factory made', () => {
  vi.stubEnv('NODE_ENV', 'production')
  const options = { name: 'counter', storage: createJSONStorage(() => memory), debounce: 1000 }
  const Pair = createStoreContext(() => {
    store = createStore(persist(() => ({ count: 0 }), options))
    return createStore(() => ({ counter: store }))
  })
  const { unmount } = render(<Pair.Provider />)
  setCount(1)
  unmount()
  expect([saved(), vi.getTimerCount()]).toEqual([1, 0])
})
