// @vitest-environment jsdom
import { act, cleanup, render, renderHook } from '@testing-library/react'
import { StrictMode, useEffect } from 'react'
import { renderToString } from 'react-dom/server'
import { batch, createStore, createStoreContext, usePersistStatus } from 'stapel'
import { createJSONStorage, persist } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { slices } from 'stapel/slices'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { disk, gate, open, record, settle, stored, writes } from './support'

afterEach(() => {
  cleanup()
  vi.useRealTimers()
})

const fakeTimers = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
const counter = (set) => ({ n: 0, inc: () => set(({ n }) => ({ n: n + 1 })) })

describe('await set', () => {
  test.each([
    ['the store', counter, {}],
    ['immer', immer(counter), {}],
    ['debounce', counter, { debounce: 60_000 }],
    ['a slice', slices({ it: counter }), {}],
  ])('waits for the write under %s, also before hydration', async (_, config, options) => {
    const memory = disk(undefined, 2)
    const store = open(memory, config, options)
    const part = store.slices?.it ?? store
    await part.getState().inc()
    expect(memory.items.get('app')).toContain('"n":1')
    part.setState({ n: 2 })
    await part.setState({ n: 3 })
    expect(memory.items.get('app')).toContain('"n":3')
  })

  test('is safe to return from an effect', async () => {
    const error = vi.spyOn(console, 'error')
    const store = open(disk(undefined, 0), counter)
    const Counting = () => void useEffect(() => store.getState().inc(), [])
    render(
      <StrictMode>
        <Counting />
      </StrictMode>,
    ).unmount()
    await settle()
    expect([store.getState().n, error.mock.calls]).toEqual([2, []])
  })

  test('ends although migrate itself awaits a set', async () => {
    fakeTimers()
    const migrate = async (state) => (await store.setState({ migrating: true }), state)
    const store = open(disk(record({ n: 5 }), 0), { n: 0 }, { version: 1, migrate })
    await vi.advanceTimersByTimeAsync(10_000)
    expect([store.persist.hasHydrated(), store.getState().n]).toEqual([true, 5])
  })
})

describe('a write that waits for another', () => {
  function twoSets() {
    const memory = disk()
    const store = open(memory, { n: 0 })
    const waiting = gate(memory, 'setItem')
    store.setState({ n: 1 })
    store.setState({ n: 2 })
    return { memory, store, waiting }
  }
  async function finish(waiting, ...order) {
    for (const index of order) await settle(waiting[index]())
  }

  test('starts at pagehide, and is made again if the first lands after it', async () => {
    const { memory, waiting } = twoSets()
    window.dispatchEvent(new Event('pagehide'))
    expect(writes(memory).map(({ value }) => value)).toEqual([record({ n: 1 }), record({ n: 2 })])
    await finish(waiting, 1, 0, 2)
    expect([stored(memory), waiting.length]).toEqual([{ n: 2 }, 3])
  })

  test("starts at once if it is made in the app's own pagehide listener", async () => {
    const { memory, store, waiting } = twoSets()
    window.addEventListener('pagehide', () => store.setState({ n: 3 }), { once: true })
    window.dispatchEvent(new Event('pagehide'))
    expect(writes(memory)[2].value).toBe(record({ n: 3 }))
    await finish(waiting, 0, 1, 2, 3)
    expect(stored(memory)).toEqual({ n: 3 })
  })

  test('goes on when that one has hung, which is reported and cannot win later', async () => {
    fakeTimers()
    const { memory, store, waiting } = twoSets()
    await vi.advanceTimersByTimeAsync(10_000)
    await finish(waiting, 1)
    expect([stored(memory), store.codes()]).toEqual([{ n: 2 }, ['write']])
    await finish(waiting, 0, 2)
    expect([stored(memory), vi.getTimerCount()]).toEqual([{ n: 2 }, 0])
  })

  test('leaves a clear in force when the hung one lands after it', async () => {
    fakeTimers()
    const { memory, store, waiting } = twoSets()
    const cleared = store.persist.clearStorage()
    await vi.advanceTimersByTimeAsync(10_000)
    await cleared
    await finish(waiting, 0)
    expect(memory.items.size).toBe(0)
  })
})

test.each([
  ['the same value with a key that is not saved', (store) => store.setState({ n: 1, busy: false })],
  ['the same value', (store) => store.setState({ n: 1 })],
  [
    'an equal object and a flush',
    (store) => (store.setState({ list: [1] }), store.persist.flush()),
  ],
])('a storage that was emptied from outside is filled again by %s', async (_, again) => {
  const memory = disk()
  const store = open(
    memory,
    { n: 0, list: [], busy: true },
    { partialize: ({ n, list }) => ({ n, list }) },
  )
  store.setState({ n: 1, list: [1] })
  memory.items.clear()
  await again(store)
  expect(stored(memory)).toEqual({ n: 1, list: [1] })
})

test.each([[0], [60_000]])(
  'a provider replaced by key loads the last edit, debounce %i',
  async (debounce) => {
    const memory = disk(record({ n: 0 }))
    memory.delay = ({ method }) => (method === 'setItem' ? 10 : 0)
    const { Provider, useStoreApi } = createStoreContext(() => open(memory, counter, { debounce }))
    let store
    const Child = () => void (store = useStoreApi())
    const page = (key) => (
      <Provider key={key}>
        <Child />
      </Provider>
    )
    const { rerender } = render(page(1))
    await store.persist.ready()
    const first = store
    first.getState().inc()
    first.getState().inc()
    rerender(page(2))
    await store.persist.ready()
    expect([store === first, store.getState().n]).toEqual([false, 2])
  },
)

test('an Audio, a canvas and a DOM node do not keep the other keys from being saved', () => {
  const memory = disk()
  const state = {
    audio: new Audio(),
    nested: [document.createElement('canvas'), document.body],
    n: 1,
  }
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  const store = open(memory, {})
  store.setState(state)
  expect([memory.items.get('app'), store.errors]).toEqual([record(state), []])
})

test('a slice that mutates and returns its state is saved', () => {
  const memory = disk()
  const store = open(memory, slices({ deep: slices({ it: () => ({ items: [] }) }) }))
  for (const item of ['x'.repeat(20_000), 1]) {
    store.slices.deep.slices.it.setState((state) => (state.items.push(item), state))
    expect(stored(memory).deep.it.items.at(-1)).toBe(item)
  }
})

describe.each([[undefined], [0]])('when writes keep failing, with delay %s', (delay) => {
  const count = (state) => ({ failures: state.failures + 1 })
  const ways = {
    'at the root': (store) => store.setState(count),
    'in a slice': (store) => store.slices.ui.setState(count),
    'in a batch': (store) =>
      batch(store, () => [store.setState(count), store.slices.ui.setState(count)]),
    'through a listener': (store) => {
      const stop = store.subscribe(({ ui }) => ui.failures && (stop(), store.setState(count)))
      store.slices.ui.setState(count)
    },
    'after an await': async (store) => {
      await null
      store.setState(count)
    },
  }
  async function failing(onError) {
    fakeTimers()
    const memory = disk(undefined, delay)
    const config = (...args) => ({
      ...slices({ ui: () => ({ failures: 0 }) })(...args),
      failures: 0,
    })
    const store = open(memory, config, { onError: () => onError(store) })
    await store.persist.ready()
    memory.fault = ({ method }) => method === 'setItem' && Error('offline')
    store.setState({ n: 1 })
    await settle()
    return { memory, store }
  }

  test.each(Object.entries(ways))('what onError sets %s causes no write', async (_, way) => {
    const onError = vi.fn(way)
    const { memory, store } = await failing(onError)
    expect(writes(memory)).toHaveLength(1)
    await vi.advanceTimersByTimeAsync(60_000)
    expect([onError.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0])
    memory.fault = undefined
    await store.setState({ n: 2 })
    expect(stored(memory)).toEqual(store.getState())
  })

  test('a flag that onError sets from a timer, or a count from a promise, ends the loop too', async () => {
    const flagged = await failing(
      (store) => void setTimeout(() => store.setState({ failed: true })),
    )
    await vi.advanceTimersByTimeAsync(60_000)
    expect(writes(flagged.memory)).toHaveLength(3)
    const counted = await failing(
      (store) => void Promise.resolve().then(() => store.setState(count)),
    )
    expect(writes(counted.memory)).toHaveLength(51)
  })

  test("a change of the user's is saved while an asynchronous onError is at work", async () => {
    const { memory, store } = await failing(() => new Promise(() => {}))
    memory.fault = undefined
    store.setState({ n: 2 })
    await vi.advanceTimersByTimeAsync(1000)
    expect(stored(memory).n).toBe(2)
  })

  test('a slice with its own persist writes once', async () => {
    const memory = disk(undefined, delay)
    const onError = () => store.slices.it.setState(count)
    const options = { name: 'app', storage: createJSONStorage(() => memory), onError }
    const store = createStore(slices({ it: persist(() => ({ failures: 0 }), options) }))
    await store.slices.it.persist.ready()
    memory.fault = () => Error('offline')
    store.slices.it.setState({ n: 1 })
    await settle()
    expect(writes(memory)).toHaveLength(1)
  })
})

describe('usePersistStatus', () => {
  test('follows hydration, a failed write and the write that mends it', async () => {
    const memory = disk(undefined, 0)
    const store = open(memory, { n: 0 }, { skipHydration: true })
    const { result } = renderHook(() => usePersistStatus(store))
    const seen = []
    const note = () =>
      seen.push(
        `${result.current.hydration} ${result.current.saving} ${result.current.error?.code}`,
      )
    note()
    for (const step of [
      () => store.persist.rehydrate(),
      () => (memory.failNext('setItem'), store.setState({ n: 1 })),
      () => store.setState({ n: 2 }),
    ]) {
      act(() => void step())
      note()
      await act(settle)
      note()
    }
    expect(seen).toEqual([
      'idle saved undefined',
      'loading saved undefined',
      'ready saved undefined',
      'ready pending undefined',
      'ready error write',
      'ready error write',
      'ready saved undefined',
    ])
  })

  test("shows a hydration's failure, and does not render for a write that ends at once", () => {
    const store = open(disk('{'), { n: 0 })
    const hook = vi.fn(() => usePersistStatus(store))
    const { result } = renderHook(hook)
    act(() => store.setState({ n: 1 }))
    expect(result.current).toMatchObject({
      hydration: 'error',
      saving: 'saved',
      error: { code: 'corrupt' },
    })
    expect(hook).toHaveBeenCalledOnce()
  })

  test('renders on a server, and says that it needs a persisted store', () => {
    const Status = ({ store }) => usePersistStatus(store).hydration
    expect(renderToString(<Status store={open(disk(), {})} />)).toBe('loading')
    expect(() => renderToString(<Status store={createStore(() => ({}))} />)).toThrow(
      /made with persist/,
    )
  })
})
