// @vitest-environment jsdom
import { cleanup } from '@testing-library/react'
import { createStore, resetStore } from 'stapel'
import { computed, createJSONStorage, persist, tracked, undoable } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { rootOf, slice, slices } from 'stapel/slices'
import { afterEach, describe, expect, test } from 'vitest'
import { permutations } from '../support/permutations.mjs'
import { mount } from './support.js'

afterEach(() => {
  cleanup()
  localStorage.clear()
})

const MIDDLEWARE = {
  computed,
  immer,
  undoable,
  persist: (config) => persist(config, { name: 'cart' }),
}
const cart = () => ({
  items: [1],
  get total() {
    return this.items.reduce((sum, item) => sum + item, 0)
  },
})

describe('getters', () => {
  test.each(permutations(Object.keys(MIDDLEWARE)))(
    'stay live and unsaved in %s(%s(%s(%s)))',
    (...names) => {
      localStorage.setItem('cart', '{"state":{"items":[2,3],"total":99},"version":0}')
      const store = createStore(
        tracked(names.reduceRight((config, name) => MIDDLEWARE[name](config), cart)),
      )
      expect(store.getState().total).toBe(5)
      expect(store.getInitialState().total).toBe(1)

      store.setState((draft) => void draft.items.push(4))
      expect(store.getState().total).toBe(9)
      expect(JSON.parse(localStorage.getItem('cart')).state).toEqual({ items: [2, 3, 4] })

      store.history.undo()
      expect(store.getState().total).toBe(5)
      resetStore(store)
      expect(store.getState().total).toBe(1)
    },
  )

  test.each([
    ['outside', (config, options) => computed(persist(config, options))],
    ['inside', (config, options) => persist(computed(config), options)],
  ])('survive an asynchronous hydration with computed %s', async (_, wrap) => {
    const storage = createJSONStorage(() => ({
      getItem: async () => '{"state":{"items":[2,3],"total":99},"version":0}',
      setItem: async () => {},
      removeItem: async () => {},
    }))
    const store = createStore(wrap(cart, { name: 'cart', storage }))
    store.setState((state) => ({ items: [...state.items, state.total] }))
    await store.persist.ready()
    expect(store.getState().items).toEqual([2, 3, 5])
    expect(store.getState().total).toBe(10)
  })
})

describe('with slices', () => {
  const rows = Array.from({ length: 100 }, () => ({ v: 0 }))

  test('a change in a slice reaches only the selectors of what changed in it', () => {
    const table = slice({ rows, filter: '' }).derive({ count: (s) => s.rows.length })
    const store = createStore(tracked(slices({ table })))
    const view = mount(store, [
      (s) => s.table.count,
      (s) => s.table.rows.map((row) => row.v).join(''),
      (s) => s.table.rows[100]?.v,
      (s) => s.table.rows[0].v,
    ])
    const change = (update) =>
      view.update(() => (store.slices.table.setState(update), store.getState()))
    expect(change({ filter: 'a' })).toEqual([])
    expect(change((s) => ({ rows: [...s.rows, { v: 1 }] }))).toEqual([0, 1, 2])
    expect(view.screen()[0]).toBe(101)
  })

  test("a slice's function that calls get() depends only on what it reads", () => {
    const table = slice({ rows, filter: '' }).actions((_, get) => ({
      size: () => get().rows.length,
    }))
    const store = createStore(tracked(slices({ table, shop: slices({ table }), n: slice(0) })))
    const view = mount(store, [(s) => s.table.size(), (s) => s.shop.table.size()])
    const change = (part, update) => view.update(() => (part.setState(update), store.getState()))
    expect(view.update({ n: 1 })).toEqual([])
    expect(change(store.slices.table, { rows: rows.slice(1) })).toEqual([0])
    expect(change(store.slices.shop.slices.table, { rows: [] })).toEqual([1])
    expect(view.screen()).toEqual([99, 0])
  })

  test('a getter of a slice follows another slice', () => {
    const priced = computed((_set, _get, api) => ({
      net: 10,
      get gross() {
        return this.net * rootOf(api).getState().tax.rate
      },
      get label() {
        return `${this.gross} EUR`
      },
    }))
    const store = createStore(tracked(slices({ priced, tax: () => ({ rate: 2 }) })))
    const view = mount(store, [
      (s) => s.priced.label,
      (s) => Object.keys(s.priced).length + s.priced.gross,
    ])
    for (const rate of [3, 4]) {
      view.update({ tax: { rate } })
      expect(view.screen()).toEqual([`${10 * rate} EUR`, 1 + 10 * rate])
    }
  })

  test('a getter of the store reads the slices, and stays out of them', () => {
    const store = createStore(
      computed((...args) => ({
        ...slices({ cart: computed(cart) })(...args),
        get doubled() {
          return this.cart.total * 2
        },
      })),
    )
    store.slices.cart.setState({ items: [4] })
    expect(store.getState().doubled).toBe(8)
    expect('doubled' in store.getState().cart).toBe(false)
  })
})
