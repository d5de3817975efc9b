import { batch, createStore, disposeStore } from 'stapel'
import { createJSONStorage, defineMiddleware, persist, undoable } from 'stapel/middleware'
import { slices, task } from 'stapel/slices'
import { createMemoryStorage, resetAllStores } from 'stapel/testing'
import { expect, it, vi } from 'vitest'

const counter = () => ({ n: 0 })
const saved = (memory, options?) =>
  persist(counter, { name: 'app', storage: createJSONStorage(() => memory), ...options })
const stored = (memory) => JSON.parse(memory.items.get('app')).state
const silenceWarnings = () => vi.spyOn(console, 'warn').mockImplementation(() => {})

it('saves a debounced change before it returns, on a synchronous storage', () => {
  const memory = createMemoryStorage()
  const store = createStore(slices({ part: saved(memory, { debounce: 60_000 }) }))
  store.slices.part.setState({ n: 1 })
  disposeStore(store)
  expect(stored(memory)).toEqual({ n: 1 })
})

it('resolves once an asynchronous storage has the last change', async () => {
  const memory = createMemoryStorage({ delay: 5 })
  const store = createStore(saved(memory, { debounce: 60_000 }))
  await store.persist.ready()
  store.setState({ n: 1 })
  const disposed = disposeStore(store)
  store.setState({ n: 2 })
  await disposed
  expect(stored(memory)).toEqual({ n: 2 })
})

it('saves a change that was waiting for hydration', async () => {
  const memory = createMemoryStorage({ delay: 5, items: { app: '{"state":{"n":5},"version":0}' } })
  const store = createStore(saved(memory))
  store.setState(({ n }) => ({ n: n + 1 }))
  await disposeStore(store)
  expect(stored(memory)).toEqual({ n: 6 })
})

it.each([0, 5])('saves a change held under skipHydration, with a delay of %i', async (delay) => {
  const memory = createMemoryStorage({ delay, items: { app: '{"state":{"n":5},"version":0}' } })
  const store = createStore(saved(memory, { skipHydration: true }))
  store.setState(({ n }) => ({ n: n + 1 }))
  await disposeStore(store)
  expect(stored(memory)).toEqual({ n: 6 })
})

it('saves what a batch holds', () => {
  const memory = createMemoryStorage()
  const store = createStore(saved(memory))
  batch(store, () => [store.setState({ n: 1 }), disposeStore(store)])
  expect(stored(memory)).toEqual({ n: 1 })
})

it('leaves a store that is readable, and whose changes are neither saved nor heard', async () => {
  const warn = silenceWarnings()
  const memory = createMemoryStorage()
  const store = createStore(undoable(saved(memory)))
  const listener = vi.fn()
  store.setState({ n: 1 })
  store.subscribe(listener)
  await disposeStore(store)
  resetAllStores()
  expect(store.getState()).toEqual({ n: 1 })
  store.setState({ n: 2 })
  store.setState((state) => state)
  store.setState({ n: 3 })
  await store.persist.flush()
  expect([stored(memory), listener.mock.calls]).toEqual([{ n: 1 }, []])
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/"app" was changed after disposeStore/)]])
})

it('ends each effect once, also if one of them throws', async () => {
  const stops = [vi.fn(() => JSON.parse('{')), vi.fn()]
  const live = defineMiddleware((_, stop) => ({ start: () => stop }))
  const store = createStore(live(live(counter, stops[1]), stops[0]))
  await expect(disposeStore(store)).rejects.toThrow(SyntaxError)
  await disposeStore(store).catch(() => {})
  expect(stops.map((stop) => stop.mock.calls.length)).toEqual([1, 1])
})

it('saves the change at which an onCommit hook around persist calls it', () => {
  const memory = createMemoryStorage()
  const closing = defineMiddleware((store) => ({
    onCommit: ({ state }) => void (state.n && disposeStore(store)),
  }))
  createStore(closing(saved(memory))).setState({ n: 1 })
  expect(stored(memory)).toEqual({ n: 1 })
})

it('aborts a task', async () => {
  let signal
  const store = createStore(
    slices({ load: task((_, context) => new Promise(() => (signal = context.signal))) }),
  )
  const result = store.getState().load.run()
  await disposeStore(store)
  expect([signal.aborted, await result, store.getState().load.status]).toEqual([
    true,
    undefined,
    'idle',
  ])
})

it('explains a wrong call', () => {
  const store = createStore(slices({ part: counter }))
  expect(() => disposeStore(store.slices.part)).toThrow(/slice "part".*whole store/)
  expect(() => disposeStore({})).toThrow(/Expected a Stapel store/)
  expect(() => createStore((_set, _get, api) => disposeStore(api))).toThrow(/still being created/)
})
