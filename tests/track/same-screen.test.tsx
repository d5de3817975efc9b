// @vitest-environment jsdom
import { cleanup } from '@testing-library/react'
import { createRequire } from 'node:module'
import { createStore } from 'stapel'
import { computed } from 'stapel/middleware'
import { afterEach, describe, test } from 'vitest'
import { expectSameScreens } from './support.js'

afterEach(cleanup)

const table = (count = 200) => Array.from({ length: count }, (_, id) => ({ id, v: 0, tags: ['a'] }))
const scenarios = (cases) =>
  test.each(Object.entries(cases))('%s', (_, scenario) => expectSameScreens(scenario))

describe('shows what a plain store shows for', () => {
  scenarios({
    'a branch that switches between equal values': () => ({
      state: { on: true, a: 1, b: 1 },
      selector: (s) => (s.on ? s.a : s.b),
      steps: [{ on: false }, { b: 2 }],
    }),
    'a walk whose key is in the state': () => ({
      state: { byId: { a: 1, b: 1 }, id: 'a' },
      selector: (s) => s.byId[s.id],
      steps: [{ id: 'b' }, { byId: { a: 1, b: 2 } }],
    }),
    'a walk whose key is in a ref': () => {
      const ref = { current: 'a' }
      return {
        state: { byId: { a: 1, b: 2 } },
        selector: (s) => s.byId[ref.current],
        steps: [() => ((ref.current = 'b'), { other: 1 })],
      }
    },
    'a walk that meets nothing, then a string, then an instance': () => {
      const text = new (class {
        length = 3
      })()
      return {
        state: { it: undefined },
        selector: (s) => s.it?.length,
        steps: [{ it: 'a' }, { it: 'ab' }, { it: text }, () => (text.length++, { other: 1 })],
      }
    },
    'a walk through a getter': (store) => ({
      state: {
        n: 1,
        view: {
          get n() {
            return store().getState().n
          },
        },
      },
      selector: (s) => s.view.n,
      steps: [{ n: 2 }],
    }),
    'a key that appears with the value undefined': () => ({
      state: { byId: {} },
      selector: (s) => 'a' in s.byId,
      steps: [{ byId: { a: undefined } }],
    }),
    'keys in a new order': () => ({
      state: { byId: { a: 1, b: 1 } },
      selector: (s) => Object.keys(s.byId),
      steps: [{ byId: { b: 1, a: 1 } }],
    }),
    'a spread of the whole state': () => ({
      state: { a: 1 },
      selector: (s) => ({ ...s }),
      steps: [{ b: 1 }],
    }),
    'JSON.stringify of frozen state': () => ({
      state: Object.freeze({ list: Object.freeze([Object.freeze({ v: 1 })]) }),
      selector: (s) => JSON.stringify(s.list) + Object.keys(s.list),
      steps: [{ list: [{ v: 2 }] }],
    }),
    'an array that becomes an object': () => ({
      state: { list: ['a'] },
      selector: (s) => [Array.isArray(s.list), s.list[0]].join(),
      steps: [{ list: { 0: 'a' } }],
    }),
    'a Map with an entry named size': () => ({
      state: { map: new Map([['size', 1]]) },
      selector: (s) => [s.map.get('size'), s.map.size],
      steps: [{ map: new Map(Object.entries({ size: 1, more: 1 })) }],
    }),
    'a Set that is iterated': () => ({
      state: { set: new Set([1]) },
      selector: (s) => new Set(s.set),
      steps: [{ set: new Set([2]) }],
    }),
    'a Date': () => ({
      state: { at: new Date(0) },
      selector: (s) => s.at.getTime(),
      steps: [{ at: new Date(1) }, (s) => (s.at.setTime(2), { at: s.at })],
    }),
    'an instance with private fields': () => {
      class Wallet {
        #coins = 0
        add = () => this.#coins++
        get coins() {
          return this.#coins
        }
      }
      return {
        state: { wallet: new Wallet(), tick: 0 },
        selector: (s) => s.wallet.coins,
        steps: [(s) => (s.wallet.add(), { tick: 1 })],
      }
    },
    'a state function that calls get': () => ({
      state: (_set, get) => ({ todos: [], count: () => get().todos.length }),
      selector: (s) => s.count(),
      steps: [{ todos: [1] }],
    }),
    'a selector that calls getState': (store) => ({
      state: { a: 1, b: 1 },
      selector: (s) => s.a + store().getState().b,
      steps: [{ b: 2 }],
    }),
    'a selector that reads another store': () => {
      const other = createStore(() => ({ rate: 1 }))
      return {
        state: { price: 2, tick: 0 },
        selector: (s) => s.price * other.getState().rate,
        steps: [() => (other.setState({ rate: 3 }), { tick: 1 })],
      }
    },
    'a selector that reads a store of another copy of Stapel': () => {
      const commonJS = createRequire(import.meta.filename)('stapel/vanilla')
      const { getState: read, setState } = commonJS.createStore(() => ({ rate: 1 }))
      return {
        state: { price: 2, tick: 0 },
        selector: (s) => s.price * read().rate,
        steps: [() => (setState({ rate: 3 }), { tick: 1 })],
      }
    },
    'a selector that reads a ref': () => {
      const ref = { current: 1 }
      return {
        state: { price: 2, tick: 0 },
        selector: (s) => s.price * ref.current,
        steps: [() => (ref.current++, { tick: 1 })],
      }
    },
    'a returned closure': () => ({
      state: { a: 1 },
      selector: (s) => ({ toJSON: () => s.a }),
      steps: [{ a: 2 }],
    }),
    'a nested getter that calls get': () => ({
      state: (_set, get) => ({
        rate: 1,
        cart: {
          get total() {
            return 2 * get().rate
          },
        },
      }),
      selector: (s) => s.cart.total,
      steps: [{ rate: 2 }],
    }),
    'a primitive state that becomes an object and back': () => ({
      state: null,
      selector: (s) => s?.a ?? s,
      steps: [{ a: 1 }, { a: 2 }, 5],
    }),
    'an array as the state': (store) => ({
      state: [1],
      selector: (s) => s[0],
      steps: [() => (store().setState([2], true), store().getState())],
    }),
    'an equality function with a tolerance': () => ({
      state: { x: 0 },
      selector: (s) => s.x,
      equal: (a, b) => Math.abs(a - b) < 2,
      steps: [{ x: 1 }, { x: 2 }],
    }),
  })

  test('computed getters', () =>
    expectSameScreens(
      () => ({
        state: () => ({
          rows: table(3),
          get done() {
            return this.rows.filter((row) => row.v)
          },
        }),
        selector: (s) => s.done[0]?.id,
        steps: [(s) => (s.rows[2].v++, { rows: s.rows }), { rows: [{ id: 7, v: 1 }] }],
      }),
      computed,
    ))
})

describe('compares identities as a plain store does:', () => {
  const item = { name: 'same' }
  const twin = { name: 'same' }
  const isItem = (value) => value === item
  const forms = {
    'with ===': (s) => s.picked === item,
    'and then reading from the object': (s) => (s.picked === item ? 'me' : s.picked.name),
    'through a variable': ({ picked }) => picked.name + (picked === item),
    'in a helper': (s) => s.picked.name + isItem(s.picked),
    'in a helper and through a variable': ({ picked }) => picked.name + isItem(picked),
    'between two paths': (s) => s.picked === s.list[0],
    'with includes': (s) => s.list.includes(s.picked),
    'with indexOf and a read': ({ list, picked }) => picked.name + list.indexOf(picked),
    'with an outside Set': (s) => new Set([item]).has(s.picked),
    'as a key of a Map': (s) => s.notes.get(s.picked),
  }
  describe.each([
    ['becoming true', twin, item],
    ['becoming false', item, twin],
  ])('%s', (_, from, to) => {
    test.each(Object.entries(forms))('%s', (_, selector) =>
      expectSameScreens(() => ({
        state: { picked: from, list: [item], notes: new Map([[item, 'note']]) },
        selector,
        steps: [{ picked: to }],
      })),
    )
  })

  scenarios({
    'when both branches give the same value at first': () => ({
      state: { picked: item, a: 1, b: 1 },
      selector: (s) => (isItem(s.picked) ? s.a : s.b),
      steps: [{ a: 2 }],
    }),
    'when the whole state is one that was kept': (store) => {
      const saved = { name: 'a' }
      return {
        state: { name: 'a' },
        selector: (s) => s.name + (s === saved),
        steps: [() => (store().setState(saved, true), saved)],
      }
    },
    'when an earlier container comes back': () => {
      const saved = [{ v: 1 }]
      const isSaved = (rows) => rows === saved
      return {
        state: { rows: saved },
        selector: ({ rows }) => rows[0].v + isSaved(rows),
        steps: [{ rows: [...saved] }, { rows: saved }],
      }
    },
  })

  describe('when a list that the store has never held arrives, with the same rows:', () => {
    const rows = table()
    const map = (list) => new Map(list.entries())
    const record = (list) => ({ first: list[0] })
    const copy = (list) => [...list]
    const forms = {
      '===': [
        copy,
        (saved) =>
          ({ rows }) =>
            rows[0].v + (rows === saved),
      ],
      '!==, from the other side': [
        copy,
        (saved) =>
          ({ rows }) =>
            saved !== rows ? rows?.[0].v : 9,
      ],
      'Object.is': [
        copy,
        (saved) =>
          ({ rows }) =>
            rows[0].v + Object.is(rows, saved),
      ],
      'a field': [
        copy,
        (list, props = { list }) =>
          ({ rows }) =>
            rows[0].v + (props.list === rows),
      ],
      'a call': [
        copy,
        (list, get = () => list) =>
          ({ rows }) =>
            rows[0].v + (get() === rows),
      ],
      'a Map': [
        map,
        (saved) =>
          ({ rows }) =>
            rows.get(0).v + (rows === saved),
      ],
      'a record': [
        record,
        (saved) =>
          ({ rows }) =>
            rows.first.v + (rows === saved),
      ],
      minified: [copy, (e) => Function('e', 'return({rows:t})=>t===e?9:t[0].v')(e)],
    }
    test.each(Object.entries(forms))('%s', (_, [make, selectorFor]) =>
      expectSameScreens(() => {
        const saved = make(rows)
        return {
          state: { rows: make(rows) },
          selector: selectorFor(saved),
          steps: [{ rows: saved }, { rows: make(rows) }, { rows: saved }],
        }
      }),
    )
  })
})

describe('sees data that is mutated in place', () => {
  const selectors = {
    'a value': (s) => s.rows[3].v,
    'a joined list': (s) => s.rows[3].tags.join(),
    'a sum': (s) => s.rows.reduce((sum, row) => sum + row.v, 0),
    'a fresh object around the row': (s) => ({ row: s.rows[3] }),
    'the same row at another path': (s) => s.picked.v,
  }
  describe.each(
    Object.entries({
      'set({ rows })': (s) => ({ rows: s.rows }),
      'set({ rows: [...rows] })': (s) => ({ rows: [...s.rows] }),
      'a copy with another row replaced': (s) => ({ rows: s.rows.with(4, { id: 4, v: 0 }) }),
      'set({ ...state })': (s) => ({ ...s }),
      'set({ ...state, tick })': (s) => ({ ...s, tick: 1 }),
      'set({})': () => ({}),
    }),
  )('and announced by %s', (_, announce) => {
    test.each(Object.entries(selectors))('in %s', (_, selector) =>
      expectSameScreens(() => {
        const rows = table()
        const mutate = (s) => (rows[3].v++, rows[3].tags.push('b'), announce(s))
        return { state: { rows, picked: rows[3] }, selector, steps: [mutate] }
      }),
    )
  })
})
