import { combine, redux } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { create, createStore, resetStore } from 'stapel'
import { describe, expect, test, vi } from 'vitest'
import { createJSONStorage, persist as foreignPersist } from 'zustand/middleware'
import { createMemoryStorage } from 'stapel/testing'

describe.each(['development', 'production'])('in %s', (mode) => {
  const inMode = (title, body) =>
    test(title, () => {
      vi.stubEnv('NODE_ENV', mode)
      const warn = vi.spyOn(console, 'warn')
      body()
      expect(warn).not.toHaveBeenCalled()
    })

  inMode('an initial Map that was mutated comes back as written, every time', () => {
    const useTags = create(() => ({ nested: { tags: new Map([['a', [1]]]) } }))
    for (let round = 0; round < 3; round++) {
      useTags.getState().nested.tags.set('b', []).get('a').push(2)
      resetStore(useTags)
      expect(useTags.getState().nested.tags).toEqual(new Map([['a', [1]]]))
    }
  })

  describe.each([
    ['combine', (initial) => combine(initial, () => ({}))],
    ['redux', (initial) => redux((state) => state, initial)],
    ['a map of reducers', (initial) => redux({ data: (state = initial.data) => state })],
  ])('the constant given to %s', (_, configOf) => {
    inMode('is restored, and what was not mutated keeps its identity', () => {
      const theme = { dark: false }
      const make = () => {
        const data = { map: new Map([['k', { n: 1 }]]), set: new Set([1]), list: [1], theme }
        return Object.assign(data, { at: new Date(5), self: data })
      }
      const store = createStore(configOf({ data: make() }))
      for (let round = 0; round < 3; round++) {
        const { data } = store.getState()
        data.map.get('k').n++
        data.set.clear()
        data.list.push(2)
        data.at.setTime(6)
        data.extra = true
        resetStore(store)
        expect(store.getState().data).toEqual(make())
        expect(store.getState().data.theme).toBe(theme)
        expect(store.getState().data.self).toBe(store.getState().data)
      }
    })
  })
})

test('a shared constant that production could not restore is restored with a warning', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const defaults = { tags: new Map() }
  const store = createStore(() => ({ ...defaults }))
  store.getState().tags.set('a', 1)
  resetStore(store)
  expect(store.getState().tags.size).toBe(0)
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/cannot in production/))
})

test('a reset is one change, removes later keys and keeps the actions', () => {
  const store = createStore(
    immer((set) => ({
      count: 0,
      onClose: () => 'initial',
      actions: { inc: () => set((draft) => void draft.count++) },
    })),
  )
  const { actions, onClose } = store.getState()
  store.setState({ count: 5, later: true, onClose: () => 'later' })
  const listener = vi.fn()
  store.subscribe(listener)
  resetStore(store)
  expect(listener).toHaveBeenCalledOnce()
  expect(store.getState()).toEqual({ count: 0, onClose, actions })
  store.getState().actions.inc()
  expect(store.getState().count).toBe(1)
})

test('an action can reset its own store', () => {
  const store = createStore((_set, _get, api) => ({ count: 0, reset: () => resetStore(api) }))
  store.setState({ count: 1 })
  store.getState().reset()
  expect(store.getState().count).toBe(0)
})

test('a new class instance, or a function in a list, works on the real store', () => {
  class Till {
    #set
    #get
    sales = []
    constructor(set, get) {
      this.#set = set
      this.#get = get
    }
    sell(price) {
      this.sales.push(price)
      this.#set((draft) => void (draft.total += price))
      return this.#get().total
    }
  }
  const store = createStore(
    immer((set, get, api) => ({
      total: 0,
      till: new Till(set, get),
      commands: [{ run: () => api.setState({ total: api.getState().total * 2 }) }],
    })),
  )
  for (let round = 0; round < 2; round++) {
    store.getState().till.sell(9)
    resetStore(store)
    expect(store.getState().till.sales).toEqual([])
    expect(store.getState().till.sell(3)).toBe(3)
    store.getState().commands[0].run()
    expect(store.getState().total).toBe(6)
  }
})

test('a subscription that the config function makes does not count twice after a reset', () => {
  const clock = createStore(() => 0)
  const store = createStore((set) => {
    clock.subscribe(() => set((state) => ({ ticks: state.ticks + 1 })))
    return { ticks: 0, seen: new Set(), stop: () => {} }
  })
  resetStore(store)
  clock.setState(1)
  expect(store.getState().ticks).toBe(1)
})

test.each([[0], [null], [undefined], [[1, 2]], [new Set([1])]])(
  'the state may be %j',
  (initial) => {
    const store = createStore(() => structuredClone(initial))
    store.setState({ other: true }, true)
    resetStore(store)
    expect(store.getState()).toEqual(initial)
  },
)

test("another library's persist yields the defaults, and saves the reset", () => {
  const memory = createMemoryStorage({ items: { n: '{"state":{"count":7},"version":0}' } })
  const storage = createJSONStorage(() => memory)
  const store = createStore(foreignPersist(() => ({ count: 0 }), { name: 'n', storage }))
  expect(store.getState().count).toBe(7)
  resetStore(store)
  expect(store.getState().count).toBe(0)
  expect(JSON.parse(memory.items.get('n')).state).toEqual({ count: 0 })
})

test('Redux middleware is set up once, however often the store is reset', () => {
  const setUp = vi.fn(() => (next) => next)
  const store = createStore(redux({ n: (n = 0, { by = 0 }) => n + by }, {}, [setUp]))
  store.dispatch({ type: 'add', by: 5 })
  resetStore(store)
  store.getState().dispatch({ type: 'add', by: 1 })
  expect(store.getState().n).toBe(1)
  expect(setUp).toHaveBeenCalledOnce()
})

test('a config function that throws the second time leaves the state alone', () => {
  const config = vi.fn().mockReturnValueOnce({ count: 1 })
  const store = createStore(config)
  config.mockImplementation(() => JSON.parse('{'))
  expect(() => resetStore(store)).toThrow(SyntaxError)
  expect(store.getState()).toEqual({ count: 1 })
})

test('a wrong call says what is wrong', () => {
  expect(() => resetStore({})).toThrow(/Expected a Stapel store/)
  expect(() => createStore((_set, _get, api) => resetStore(api))).toThrow(/still being created/)
})
