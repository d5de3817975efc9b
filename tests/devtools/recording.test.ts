import { runInNewContext } from 'node:vm'
import { createJSONStorage, devtools, persist, redux } from 'stapel/middleware'
import { batch, createStore } from 'stapel/vanilla'
import { describe, expect, it, vi } from 'vitest'
import * as zustand from 'zustand/middleware'
import { createStore as createZustandStore } from 'zustand/vanilla'
import { channelOf } from '@stapel/core/internal'
import { bundle } from '../support/serve.js'
import { connected, counter, installExtension, silence } from './fake-extension.js'

describe('connecting', () => {
  it('says to the extension what Zustand says', () => {
    const transcript = (create, middleware) => {
      const monitors = installExtension()
      const options = { name: 'app', enabled: true, anonymousActionType: 'other', trace: true }
      const stores = [undefined, 'a', 'b'].map((store) =>
        create(middleware(() => ({ n: 0 }), { ...options, store })),
      )
      for (const store of stores) {
        store.setState({ n: 1 })
        store.setState({ n: 2 }, false, 'label')
        store.setState({ m: 3 }, true, { type: 'object', payload: [1] })
      }
      return monitors.map(({ options, init, send }) => [options, init.mock.calls, send.mock.calls])
    }
    expect(transcript(createStore, devtools)).toEqual(
      transcript(createZustandStore, zustand.devtools),
    )
  })

  it('passes plain state and the options on as they are', () => {
    const options = { name: 'app', predicate: () => true }
    const { monitor, actions, get } = connected(counter, options)
    actions.inc()
    expect(monitor.options).toStrictEqual(options)
    expect(monitor.options).not.toBe(options)
    expect(monitor.send.mock.calls[0][1]).toBe(get())
  })

  it.each([
    ['without a window', () => {}, {}],
    ['without the extension', () => vi.stubGlobal('window', {}), { enabled: true }],
    ['when disabled', installExtension, { enabled: false }],
    ['in production', () => (installExtension(), vi.stubEnv('NODE_ENV', 'production')), {}],
  ])('adds nothing to set %s', (_title, setUp, options) => {
    setUp()
    const [warn, error] = [silence('warn'), silence()]
    const store = createStore((set, get, api) =>
      devtools((inner) => ({ same: inner === set && api.setState === set }), options)(
        set,
        get,
        api,
      ),
    )
    store.devtools.cleanup()
    expect(store.getState().same).toBe(true)
    expect(channelOf(store).observers.size).toBe(0)
    expect([...warn.mock.calls, ...error.mock.calls]).toEqual([])
  })

  it('takes a name in place of the options', () => {
    expect(connected(counter, 'app').monitor.options).toEqual({ name: 'app' })
  })

  it('connects in production when enabled', () => {
    vi.stubEnv('NODE_ENV', 'production')
    expect(connected(counter, { enabled: true }).monitor.init).toHaveBeenCalledOnce()
  })

  it('neither sends nor listens after cleanup', () => {
    const { store, monitor, actions, get } = connected()
    store.devtools.cleanup()
    store.devtools.cleanup()
    actions.inc()
    monitor.control('RESET')
    expect(monitor.unsubscribe).toHaveBeenCalledOnce()
    expect([get().n, monitor.types()]).toEqual([1, []])
  })

  it('says what is wrong with a missing config function', () => {
    expect(() => devtools({ name: 'app' })).toThrow(/devtools\(\) needs a config function/)
  })
})

describe('entries', () => {
  it('lists a late hydration, and does not save a jump', async () => {
    let stored = '{"state":{"n":10},"version":0}'
    const storage = createJSONStorage(() => ({
      getItem: async () => stored,
      setItem: async (_name, value) => void (stored = value),
      removeItem() {},
    }))
    const { store, monitor, actions, get } = connected(persist(counter, { name: 'n', storage }))
    await store.persist.ready()
    actions.inc()
    store.setState({ n: 12 }, false, 'outside')
    monitor.jump(2)
    await store.persist.flush()
    expect(monitor.types()).toEqual(['persist/hydrate', 'inc', 'outside'])
    expect([get().n, JSON.parse(stored).state.n]).toEqual([11, 12])
  })

  it('names a batch after the action that started it, or else the first that ran in it', () => {
    const { store, monitor, actions } = connected((set, get, api) => ({
      ...counter(set),
      both: () => batch(api, () => [get().inc(), get().double()]),
    }))
    actions.both()
    batch(store, () => [actions.double(), batch(store, () => actions.inc())])
    batch(store, () => store.setState({ n: 0 }))
    expect(monitor.types()).toEqual(['both', 'double', 'anonymous'])
  })

  it('keeps action names in a minified bundle', async () => {
    const monitors = installExtension()
    const code = `
      import { batch, createStore } from 'stapel/vanilla'
      import { devtools } from 'stapel/middleware'
      import { immer } from 'stapel/middleware/immer'
      const store = createStore(devtools(immer((set) => {
        function clear() { set({ n: 0 }) }
        return { n: 0, clear, inc: () => set((draft) => { draft.n++ }) }
      }), { enabled: true }))
      store.getState().inc()
      store.getState().clear()
      batch(store, () => store.getState().inc())
      store.setState({ n: 5 })
      store.subscribe(({ n }) => n === 6 && store.setState({ n: 7 }))
      store.getState().inc()`
    runInNewContext(await bundle(code, { mode: 'production', minify: true }), {
      window,
      clearTimeout,
    })
    expect(monitors[0].types()).toEqual(['inc', 'clear', 'inc', 'anonymous', 'inc', 'anonymous'])
  })

  it("sends a reducer's action whole, and warns once about a reserved type", () => {
    const warn = silence('warn')
    const { store, monitor } = connected(redux((state) => ({ ...state }), { n: 0 }))
    store.dispatch({ type: 'add', by: 2 })
    expect(monitor.send.mock.calls[0][0]).toEqual({ type: 'add', by: 2 })
    store.dispatch({ type: '__setState' })
    store.dispatch({ type: '__setState' })
    expect(warn).toHaveBeenCalledOnce()
  })

  it('shows what is in a Map, Set or BigInt, in the state and in the action', () => {
    const { store, monitor } = connected(() => ({ big: 1n }))
    store.setState({ map: new Map([['a', new Set([2n])]]) }, false, { type: 'load', id: 3n })
    expect(monitor.rows[1]).toMatchObject({
      type: 'load',
      state: {
        big: { '[BigInt]': '1' },
        map: { '[Map]': [['a', { '[Set]': [{ '[BigInt]': '2' }] }]] },
      },
    })
  })

  it('gives a sanitizer real collections, and applies it to the first state too', () => {
    const stateSanitizer = ({ users }) => ({ ann: users.get('ann') })
    const { store, monitor } = connected(() => ({ users: new Map([['ann', 1]]) }), {
      stateSanitizer,
    })
    store.setState({ users: new Map([['ann', 2]]) })
    expect(monitor.rows.map(({ state }) => state)).toEqual([{ ann: 1 }, { ann: 2 }])
  })

  it('gives a sanitizer class instances with their private fields, beside a Date or in a Map', () => {
    class Money {
      #cents = 5
      euros() {
        return this.#cents / 100
      }
    }
    const stateSanitizer = ({ price, prices }) => [price.euros(), prices.get('tea').euros()]
    const { store, monitor } = connected(
      () => ({ at: new Date(), price: new Money(), prices: new Map([['tea', new Money()]]) }),
      { stateSanitizer },
    )
    store.setState({})
    expect(monitor.rows[1].state).toEqual([0.05, 0.05])
  })

  it('shows a BigInt inside an error or an object with a tag of its own', () => {
    const { store, monitor } = connected(() => ({}))
    store.setState({
      error: Object.assign(Error('refused'), { code: 1n }),
      tagged: { [Symbol.toStringTag]: 'Amount', value: 2n },
    })
    expect(monitor.rows[1].state).toEqual({
      error: { code: { '[BigInt]': '1' } },
      tagged: { value: { '[BigInt]': '2' } },
    })
  })

  it('reports once, and lets set succeed, when a state cannot be sent', () => {
    const error = silence()
    const { store, actions, get } = connected()
    store.setState({ bad: { toJSON: () => 1n } })
    actions.inc()
    expect(get().n).toBe(1)
    expect(error).toHaveBeenCalledOnce()
  })
})
