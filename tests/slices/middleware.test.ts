import { batch, createStore, resetStore } from 'stapel'
import { collection } from 'stapel/collection'
import { devtools, logger, persist, undoable } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { rootOf, slice, slices } from 'stapel/slices'
import { describe, expect, test } from 'vitest'
import { permutations } from '../support/permutations.mjs'
import { cart, disk, monitor, never, search } from './support.js'

function logged(config) {
  const names = []
  return { names, store: createStore(logger(config, { sink: ({ action }) => names.push(action) })) }
}

describe.each([
  ['the store', (wrap, shop) => createStore(wrap(shop))],
  ['a mounted slice', (wrap, shop) => createStore(slices({ shop: wrap(shop) })).slices.shop],
])('around %s', (_, make) => {
  test('every order of five middleware gives the same state, record, monitor and log', async () => {
    const drafting = cart.actions((set) => ({ push: (n) => set((s) => s.prices.push(n)) }))
    for (const order of permutations(['persist', 'devtools', 'immer', 'logger', 'undoable'])) {
      const { options, saved } = disk({ cart: { prices: [10] } }, 0)
      const { types, jump } = monitor()
      const log = []
      const middleware = {
        persist: (config) => persist(config, options),
        devtools: (config) => devtools(config, { enabled: true }),
        logger: (config) => logger(config, { sink: ({ action }) => log.push(action) }),
        immer,
        undoable,
      }
      const wrap = (shop) => order.reduce((config, name) => middleware[name](config), shop)
      const store = make(wrap, slices({ cart: drafting, search }))
      await store.persist.ready()
      const { push, addLater, write } = store.getState().cart
      push(1)
      await addLater(2)
      await store.getState().search.run(['tea'])
      write('gift')
      store.history.undo()
      const names = [
        'persist/hydrate',
        'cart/push',
        'cart/addLater',
        'search/run',
        'search/success',
        'cart/write',
        'history/undo',
      ]
      expect([types(), log], order.join()).toEqual([names, names])
      expect(store.getState().cart.total).toBe(13)
      jump(1)
      await store.persist.flush()
      expect(store.getState().cart).toMatchObject({ total: 11, push })
      expect(saved()).toEqual({
        cart: { prices: [10, 1, 2], note: '' },
        search: { status: 'success', data: ['tea'] },
      })
    }
  })
})

test('a name shows the whole path to the slice', () => {
  const { store, names } = logged(slices({ shop: slices({ cart, wishes: cart }) }))
  store.getState().shop.cart.add(1)
  store.getState().shop.wishes.write('soon')
  store.slices.shop.slices.cart.setState({ note: 'gift' }, false, { type: 'label' })
  expect(names).toEqual(['shop/cart/add', 'shop/wishes/write', 'shop/cart/label'])
})

test("a slice's name stays off the changes that it leads to elsewhere", () => {
  const meddler = slice({ n: 0 }).actions((set, _get, self) => ({
    meddle() {
      rootOf(self).setState({ flag: 1 }, false, 'from action')
      set(() => {
        rootOf(self).setState({ flag: 2 }, false, 'from updater')
        rootOf(self).getState().cart.write('sibling')
        return { n: 1 }
      })
    },
  }))
  const { store, names } = logged(slices({ cart, deep: slices({ meddler }) }))
  store.slices.deep.slices.meddler.subscribe(() => store.setState({}, false, 'from listener'))
  store.getState().deep.meddler.meddle()
  expect(names).toEqual([
    'from action',
    'from updater',
    'cart/write',
    'deep/meddler/meddle',
    'from listener',
  ])
})

test('a hand-written wrapper of set sees the changes of every slice inside it', () => {
  const seen = []
  const note = (name, config) => (set, get, api) =>
    config((...args) => (seen.push(name), set(...args)), get, api)
  const store = createStore(note('root', slices({ a: note('a', cart), b: cart })))
  store.getState().a.add(1)
  store.getState().b.add(1)
  expect(seen).toEqual(['a', 'root', 'root'])
})

test('undo around one slice covers that slice, whoever changes it', () => {
  const store = createStore(slices({ a: undoable(cart), b: cart }))
  batch(store.slices.a, () => [1, 2].forEach(store.getState().a.add))
  store.getState().b.add(5)
  store.setState({ a: { prices: [9] } })
  store.slices.a.history.undo()
  expect(store.getState().a.total).toBe(3)
  store.slices.a.history.undo()
  expect([store.getState().a.total, store.getState().b.total]).toEqual([0, 5])
})

test('undo does not bring back a run that has ended, nor hide one under way', async () => {
  const store = createStore(undoable(slices({ search })))
  await store.getState().search.run(1)
  store.history.undo()
  expect(store.getState().search).toMatchObject({ status: 'idle', data: undefined })
  store.getState().search.run(never)
  store.history.undo()
  expect(store.getState().search.status).toBe('pending')
})

test('time travel shows a task as it was', async () => {
  const { jump } = monitor()
  const store = createStore(devtools(slices({ search }), { enabled: true }))
  const error = new Error('offline')
  await expect(store.getState().search.run(Promise.reject(error))).rejects.toBe(error)
  jump(0)
  expect(store.getState().search.status).toBe('pending')
  jump(1)
  expect(store.getState().search.error).toBe(error)
})

test('resetStore gives every slice fresh data, and stops its runs', async () => {
  const tags = slice({ byId: new Map() }).derive({ size: (s) => s.byId.size })
  const { options, saved } = disk({ prices: [4] })
  const store = createStore(slices({ cart: persist(cart, options), tags, search }))
  store.getState().tags.byId.set(1, 'mutated')
  const running = store.getState().search.run(never)
  resetStore(store)
  expect(await running).toBeUndefined()
  store.getState().cart.add(1)
  expect(store.getState()).toMatchObject({
    cart: { total: 1 },
    tags: { size: 0 },
    search: { status: 'idle' },
  })
  expect(saved().prices).toEqual([1])
  expect(await store.getState().search.run(2)).toBe(store.getState().search.data)
})

test('resetStore on one slice leaves the others alone', () => {
  const store = createStore(slices({ a: cart, b: cart }))
  store.getState().a.add(1)
  store.getState().b.add(2)
  resetStore(store.slices.a)
  store.getState().a.add(5)
  expect([store.getState().a.total, store.getState().b.total]).toEqual([5, 2])
})

test("a recipe of the root reads a slice's derived value after changing that slice", () => {
  const store = createStore(immer(slices({ shop: slices({ cart }), seen: slice(0) })))
  store.setState((draft) => {
    draft.shop.cart.prices.push(2, 3)
    draft.seen = draft.shop.cart.total
  })
  expect(store.getState().seen).toBe(5)
  expect(store.getState().shop.cart.total).toBe(5)
})

test.each([
  ['a collection', collection([['a', 1]]), (rows) => rows.with('b', 2), '[["a",1],["b",2]]'],
  ['a Date', new Date(0), (date) => new Date(+date + 1), '"1970-01-01T00:00:00.001Z"'],
])('a slice that is %s takes updaters under immer', (_, initial, advance, json) => {
  const single = slice(initial).reducers({ advance, idle: () => {} })
  const mounted = createStore(immer(slices({ single }))).slices.single
  for (const store of [createStore(immer(single)), mounted]) {
    store.actions.advance()
    store.actions.idle()
    expect(JSON.stringify(store.getState())).toBe(json)
  }
})

test('a batch on one slice is replayed on the whole stored state', async () => {
  const { options } = disk({ count: 10, cart: { prices: [1] } }, 0)
  const store = createStore(persist(slices({ count: slice(0), cart }), options))
  const inc = () => store.slices.count.setState((n) => n + 1)
  batch(store.slices.count, () => [inc(), inc()])
  await store.persist.ready()
  expect(store.getState()).toMatchObject({ count: 12, cart: { prices: [1] } })
})
