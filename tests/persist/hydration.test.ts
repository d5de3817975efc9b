import { batch, createStore } from 'stapel/vanilla'
import { computed, createJSONStorage, deepMerge, persist, undoable } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { slice, slices } from 'stapel/slices'
import { describe, expect, test, vi } from 'vitest'
import { disk, gate, open, record, settle, stored, writes } from './support'

const append = (item) => (state) => ({ list: [...state.list, item] })

describe('hydration', () => {
  test('finishes inside create with a synchronous storage, and writes nothing', () => {
    const memory = disk(record({ n: 5 }))
    const done = vi.fn()
    const initial = { n: 0, other: 1 }
    const store = open(memory, initial, { onRehydrateStorage: () => done })
    expect(done.mock.calls).toStrictEqual([[{ n: 5, other: 1 }, undefined]])
    expect(store.getInitialState()).toBe(initial)
    expect([store.persist.hasHydrated(), store.persist.status()]).toEqual([true, 'ready'])
    expect(memory.calls).toEqual([{ method: 'getItem', key: 'app' }])
  })

  test('goes from idle through loading to ready, and tells its listeners', async () => {
    const store = open(disk(record({ n: 5 }), 0), { n: 0 }, { skipHydration: true })
    const seen = [store.persist.status()]
    store.persist.onHydrate(({ n }) => seen.push(n, store.persist.status()))
    store.persist.onFinishHydration(({ n }) => seen.push(n, store.persist.status()))
    store.persist.onHydrate(() => seen.push('removed'))()
    const ready = store.persist.ready()
    store.persist.rehydrate()
    await ready
    expect(seen).toEqual(['idle', 0, 'loading', 5, 'ready'])
  })

  test('lets the latest rehydrate win', async () => {
    const reads = []
    const storage = { getItem: () => new Promise((resolve) => reads.push(resolve)) }
    const store = open(storage, { n: 0 })
    store.persist.rehydrate()
    reads[1](record({ n: 2 }))
    await settle()
    reads[0](record({ n: 1 }))
    await settle()
    expect(store.getState()).toEqual({ n: 2 })
  })

  test('reads after the write under way', async () => {
    const memory = disk()
    const store = open(memory, { n: 0 })
    store.setState({ n: 1 })
    const waiting = gate(memory, 'setItem')
    store.setState({ n: 2 })
    const done = store.persist.rehydrate()
    await settle()
    waiting[0]()
    await done
    expect(store.getState().n).toBe(2)
  })

  test('reports a callback that throws, and still saves', () => {
    const memory = disk(record({ n: 5 }))
    const onRehydrateStorage = () => () => {
      throw Error('oops')
    }
    const store = open(memory, { n: 0 }, { onRehydrateStorage })
    store.setState({ n: 6 })
    expect([store.codes(), stored(memory)]).toEqual([['callback'], { n: 6 }])
  })

  test('saves what a listener sets in answer to it', async () => {
    const memory = disk(record({ n: 5 }), 0)
    const store = open(memory, { n: 0 })
    store.subscribe(({ n }) => n === 5 && store.setState({ n: 6 }))
    await settle()
    expect(stored(memory)).toEqual({ n: 6 })
  })

  test.each([
    ['the store', (config, options) => undoable(persist(config, options))],
    ['a slice', (config, options) => undoable(slices({ part: persist(config, options) }))],
  ])('of %s leaves nothing to undo, whatever its callback sets', async (_, build) => {
    const memory = disk(record({ n: 5 }), 0)
    const config = (set) => ({ n: 0, loaded: false, finish: () => set({ loaded: true }) })
    const onRehydrateStorage = () => (state) => state.finish()
    const storage = createJSONStorage(() => memory)
    const store = createStore(build(config, { name: 'app', storage, onRehydrateStorage }))
    await settle()
    expect([stored(memory), store.history.canUndo()]).toEqual([{ n: 5, loaded: true }, false])
  })

  test('works in memory where there is no storage', async () => {
    const store = createStore(persist(() => ({ n: 0 }), { name: 'app' }))
    expect(store.setState({ n: 1 })).toBeUndefined()
    const { ready, flush, rehydrate, clearStorage } = store.persist
    await Promise.all([ready(), flush(), rehydrate(), clearStorage()])
    expect([store.getState().n, store.persist.status()]).toEqual([1, 'ready'])
  })

  test.each([[5], ['text'], [[1, 2]], [new Map([[1, 2]])]])('restores the state %o', (value) => {
    const memory = disk()
    open(memory, () => 0).setState(value, true)
    expect(open(memory, () => 0).getState()).toEqual(value)
  })
})

describe('changes made before hydration', () => {
  test.each([{}, { skipHydration: true }, { merge: deepMerge }])(
    'are replayed on the stored state under %o',
    async (options) => {
      const memory = disk(record({ list: ['a'] }), 0)
      const store = open(memory, { list: [] }, options)
      store.setState(append('b'))
      expect([store.getState().list, writes(memory)]).toEqual([['b'], []])
      await store.persist.rehydrate()
      await settle()
      expect([store.getState().list, stored(memory).list]).toEqual([
        ['a', 'b'],
        ['a', 'b'],
      ])
    },
  )

  test('win over a stored primitive only if they changed it', async () => {
    const store = open(disk(record({ a: 5, b: 5 }), 0), { a: 0, b: 0 })
    store.setState({ a: 1, b: 0 })
    await store.persist.ready()
    expect([store.getState(), store.errors]).toEqual([{ a: 1, b: 5 }, []])
  })

  test.each([[false], [true]])(
    'lose whole to a stored array, also with replace %s',
    async (replace) => {
      const store = open(disk(record({ list: ['a'], n: 5 }), 0), { list: [], n: 0, own: [] })
      store.setState((state) => ({ own: [...state.own, 1] }))
      batch(store, () => {
        store.setState({ list: ['b'], n: 1, own: [2] }, replace)
        store.setState(append('c'))
      })
      await store.persist.ready()
      expect(store.getState()).toEqual({ list: ['a', 'c'], n: 5, own: [1] })
      expect(store.errors).toMatchObject([{ code: 'conflict', cause: ['list'] }])
    },
  )

  test('are skipped and reported if they throw on the stored state', async () => {
    const store = open(disk(record({ list: null, n: 5 }), 0), { list: [], n: 0 })
    store.setState(append('b'))
    store.setState(({ n }) => ({ n: n + 1 }))
    await store.persist.ready()
    expect([store.getState(), store.codes()]).toEqual([{ list: null, n: 6 }, ['conflict']])
  })

  test('are not run again when nothing is stored', async () => {
    const memory = disk(undefined, 0)
    const store = open(memory, { list: [] })
    const updater = vi.fn(append('b'))
    store.setState(updater)
    await store.persist.flush()
    expect([updater.mock.calls.length, stored(memory)]).toEqual([1, { list: ['b'] }])
  })

  test('are left to a custom merge', async () => {
    const merge = (saved, current) => ({ list: [...current.list, ...saved.list] })
    const store = open(disk(record({ list: ['a'] }), 0), { list: [] }, { merge })
    store.setState(append('b'))
    await store.persist.ready()
    expect(store.getState().list).toEqual(['b', 'a'])
  })

  test('are replayed as immer recipes, with live getters', async () => {
    const memory = disk(record({ list: ['a'] }), 0)
    const config = () => ({
      list: [],
      get size() {
        return this.list.length
      },
    })
    const store = open(memory, config, {}, (inner) => computed(immer(inner)))
    store.setState((draft) => void draft.list.push('b'))
    await store.persist.flush()
    expect([store.getState().size, stored(memory)]).toEqual([2, { list: ['a', 'b'] }])
  })

  test('are replayed inside a slice, whether the store or the slice is persisted', async () => {
    const cart = slice({ list: [] }).actions((set) => ({
      add: (item) => set(append(item)),
      empty: () => set({ list: [] }),
    }))
    const whole = open(disk(record({ cart: { list: ['a'] } }), 0), slices({ cart }))
    const memory = disk(record({ list: ['a'] }), 0)
    const options = { name: 'app', storage: createJSONStorage(() => memory), onError() {} }
    const part = createStore(slices({ cart: persist(cart, options) }))
    for (const store of [whole, part]) {
      store.getState().cart.empty()
      store.getState().cart.add('b')
    }
    await settle()
    expect(whole.getState().cart.list).toEqual(['a', 'b'])
    expect(part.getState().cart.list).toEqual(['a', 'b'])
    expect(stored(memory)).toEqual({ list: ['a', 'b'] })
  })

  test.each([
    [0, 1],
    [1, 0],
  ])('apply once under two persists that load in the order %i, %i', async (...order) => {
    const disks = [disk(record({ list: ['a'] })), disk(record({ n: 10 }))]
    const reads = disks.map((memory) => gate(memory, 'getItem'))
    const inner = (config) =>
      persist(config, {
        name: 'app',
        storage: createJSONStorage(() => disks[1]),
        partialize: ({ n }) => ({ n }),
      })
    const partialize = ({ list }) => ({ list })
    const store = open(disks[0], { list: [], n: 0 }, { partialize }, inner)
    for (const index of order) {
      store.setState((state) => ({ ...append(index)(state), n: state.n + 1 }))
      reads[index][0]()
      await settle()
    }
    expect(store.getState()).toEqual({ list: ['a', ...order], n: 12 })
    expect(disks.map((memory) => stored(memory))).toEqual([{ list: ['a', ...order] }, { n: 12 }])
    expect(store.persist.getOptions().partialize).toBe(partialize)
  })

  test('keep the stored data when there are too many to remember', async () => {
    const store = open(disk(record({ list: ['a'] })), { list: [], n: 0 }, { skipHydration: true })
    for (let n = 1; n <= 25_000; n++) store.setState({ n })
    await store.persist.rehydrate()
    expect(store.getState()).toEqual({ list: ['a'], n: 25_000 })
  })
})

describe('merging', () => {
  const reload = (config, change, options?) => {
    const memory = disk()
    open(memory, config, options).setState(change)
    return open(memory, config, options).getState()
  }
  const act = () => {}

  test('keeps functions at any depth', () => {
    const initial = { actions: { act }, a: { b: { n: 0, act } }, list: [{ id: 1, act }, act] }
    expect(reload(initial, { a: { b: { n: 1, act } } })).toEqual({
      ...initial,
      a: { b: { n: 1, act } },
    })
  })

  test('takes a key named like a built-in method for data', () => {
    expect(reload({}, { constructor: 1, toString: 2 })).toEqual({ constructor: 1, toString: 2 })
  })

  test('gives no item the function of another', () => {
    const list = [{ id: 1, act }, { id: 2 }]
    expect(reload({ list }, { list: [...list].reverse() }).list[0]).toEqual({ id: 2 })
  })

  test('leaves deleted data deleted, and unsaved keys as they are', () => {
    const initial = { byId: { a: { n: 1 }, b: { n: 2 } }, ui: { open: true, act } }
    const state = reload(
      initial,
      { byId: { b: { n: 2 } } },
      { partialize: ({ byId }) => ({ byId }) },
    )
    expect(state.byId).toEqual({ b: { n: 2 } })
    expect(state.ui).toBe(initial.ui)
  })

  test('fills in nested defaults with deepMerge', () => {
    const memory = disk(record({ ui: { font: { size: 9 }, tabs: [1] } }))
    const initial = { ui: { font: { size: 12, bold: true }, tabs: [1, 2], act } }
    expect(open(memory, initial, { merge: deepMerge }).getState()).toEqual({
      ui: { font: { size: 9, bold: true }, tabs: [1], act },
    })
  })

  test('saves a class instance as its data and leaves the live one alone', () => {
    class Wallet {
      address = 'abc'
    }
    const memory = disk()
    const store = open(memory, { wallet: null })
    store.setState((state) => ({ ...state, wallet: new Wallet() }))
    expect(store.getState().wallet).toBeInstanceOf(Wallet)
    expect(stored(memory)).toEqual({ wallet: { address: 'abc' } })
  })

  test.each([{}, { merge: deepMerge }, { merge: (saved, now) => Object.assign({}, now, saved) }])(
    'never makes a stored __proto__ key a prototype under %o',
    (options) => {
      const text = '{"state":{"__proto__":{"admin":1},"a":{"__proto__":{"admin":1}}},"version":0}'
      const state = open(disk(text), { a: { act } }, options).getState()
      expect([state.admin, state.a.admin, {}.admin]).toEqual([undefined, undefined, undefined])
      expect(Object.keys(state.a)).toContain('__proto__')
    },
  )
})

describe('a new name', () => {
  test.each([[undefined], [0]])("never gets the first user's data, delay %s", async (delay) => {
    const memory = disk(record({ list: ['a'], extra: 1 }), delay)
    const partialize = ({ theme: _, ...rest }) => rest
    const store = open(memory, { list: [], theme: 'light' }, { partialize, debounce: 1000 })
    await store.persist.ready()
    store.setState({ theme: 'dark' })
    store.setState(append('b'))
    store.persist.setOptions({ name: 'second' })
    await store.persist.rehydrate()
    expect(store.getState()).toStrictEqual({ list: [], theme: 'dark' })
    store.setState(append('c'))
    await store.persist.flush()
    expect(stored(memory)).toEqual({ list: ['a', 'b'], extra: 1 })
    expect(stored(memory, 'second')).toEqual({ list: ['c'] })
  })

  test('does not get the result of a read that was under way', async () => {
    const memory = disk(record({ list: ['a'] }), 0)
    const store = open(memory, { list: [] })
    store.setState(append('b'))
    store.persist.setOptions({ name: 'second' })
    await store.persist.flush()
    expect([store.getState(), writes(memory)]).toEqual([{ list: [] }, []])
  })
})
