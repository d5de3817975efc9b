// @vitest-environment jsdom
import { act, renderHook } from '@testing-library/react'
import { thunk } from 'redux-thunk'
import { createStore, resetStore, setField, subscribeField, useField } from 'stapel'
import {
  computed,
  createJSONStorage,
  devtools,
  logger,
  persist,
  redux,
  undoable,
} from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { createMemoryStorage, resetAllStores } from 'stapel/testing'
import { describe, expect, test, vi } from 'vitest'

const record = (state) => JSON.stringify({ state, version: 0 })
const count = (state = 0, { type }) => (type === 'add' ? state + 1 : state)

describe.each([
  ['in one order', (list) => list],
  ['in the reverse order', (list) => list.reverse()],
])('under immer, persist, devtools, logger and history %s', (_, order) => {
  function setUp(config, { stored, ...options } = {}, persistOptions = {}) {
    const memory = createMemoryStorage({ items: stored && { app: record(stored) }, ...options })
    const storage = createJSONStorage(() => memory)
    const monitor = { sent: [], tell: undefined }
    const connect = vi.fn(() => ({
      init() {},
      send: (action) => monitor.sent.push(action.type),
      subscribe: (listener) => void (monitor.tell = listener),
    }))
    vi.stubGlobal('__REDUX_DEVTOOLS_EXTENSION__', { connect })
    const sink = vi.fn()
    const store = createStore(
      order([
        immer,
        (inner) => persist(inner, { name: 'app', storage, ...persistOptions }),
        devtools,
        (inner) => logger(inner, { sink }),
        undoable,
      ]).reduce((inner, wrap) => wrap(inner), config),
    )
    const saved = () => JSON.parse(memory.items.get('app')).state
    return { store, memory, monitor, connect, sink, saved }
  }

  test.each([
    ['a map', () => redux({ count }, {}, [thunk])],
    ['one reducer', () => redux((s, a) => ({ count: count(s.count, a) }), { count: 0 }, [thunk])],
  ])('an action dispatched to %s before hydration applies to stored state', async (_, config) => {
    const { store, saved } = setUp(config(), { stored: { count: 5 }, delay: 0 })
    store.dispatch((dispatch) => dispatch({ type: 'add' }))
    await store.persist.flush()
    expect([store.getState().count, saved()]).toEqual([6, { count: 6 }])
  })

  test('actions are named, can be undone, and can come from the monitor', () => {
    const { store, monitor, saved } = setUp(redux({ count }, {}, [thunk]))
    store.getState().dispatch({ type: 'add' })
    monitor.tell({ type: 'ACTION', payload: '{"type":"add"}' })
    store.history.undo()
    expect(monitor.sent).toEqual(['add', 'add', 'history/undo'])
    expect(saved()).toEqual({ count: 1 })
  })

  test('a field set before hydration applies to stored state', async () => {
    const stored = { tags: ['stored'], user: { id: 1 } }
    const { store, saved } = setUp(() => ({ tags: [], user: null }), { stored, delay: 0 })
    setField(store, 'tags', (tags) => [...tags, 'early'])
    await store.persist.flush()
    expect(saved()).toEqual({ tags: ['stored', 'early'], user: { id: 1 } })
  })

  test("a field's changes are named, and its reset gives the default, not the stored value", () => {
    const { store, monitor, saved } = setUp(() => ({ name: '' }), { stored: { name: 'stored' } })
    const { result, unmount } = renderHook(() => useField(store, 'name'))
    act(() => result.current[1]('typed'))
    act(() => result.current[2]())
    unmount()
    expect([monitor.sent, saved()]).toEqual([['name/set', 'name/reset'], { name: '' }])
  })

  test('a reset is one change: saved, logged, named and undoable', () => {
    const onRehydrateStorage = vi.fn()
    const config = (set) => ({ count: 0, inc: () => set((draft) => void draft.count++) })
    const { store, memory, monitor, connect, sink, saved } = setUp(
      config,
      { stored: { count: 5 } },
      { onRehydrateStorage },
    )
    memory.calls.length = 0
    sink.mockClear()
    resetStore(store)
    expect(saved()).toEqual({ count: 0 })
    expect(memory.calls.map(({ method }) => method)).toEqual(['setItem'])
    expect(monitor.sent).toEqual(['reset'])
    for (const spy of [connect, sink, onRehydrateStorage]) expect(spy).toHaveBeenCalledOnce()
    store.history.undo()
    store.getState().inc()
    expect(saved()).toEqual({ count: 6 })
  })

  test('a reset made before hydration is not undone by it', async () => {
    const { store, saved } = setUp(() => ({ user: null }), {
      stored: { user: { id: 1 } },
      delay: 0,
    })
    resetStore(store)
    await store.persist.flush()
    expect([store.getState(), saved()]).toEqual([{ user: null }, { user: null }])
  })

  test('getters stay live across resets, and can be watched by key', () => {
    const { store } = setUp(
      computed((_set, get) => ({
        n: 1,
        get double() {
          return this.n * 2
        },
        get triple() {
          return get().n * 3
        },
      })),
    )
    const seen = []
    subscribeField(store, 'double', (double) => seen.push([double, store.getState().triple]))
    for (const n of [2, 3]) {
      setField(store, 'n', n)
      resetStore(store)
    }
    expect(seen.flat()).toEqual([4, 6, 2, 3, 6, 9, 2, 3])
  })

  test('resetAllStores leaves no undo step and no write waiting', () => {
    const { store, saved } = setUp(() => ({ count: 0 }), {}, { debounce: 60_000 })
    store.setState({ count: 1 })
    resetAllStores()
    expect(saved()).toEqual({ count: 0 })
    store.history.undo()
    expect(store.getState().count).toBe(0)
  })
})
