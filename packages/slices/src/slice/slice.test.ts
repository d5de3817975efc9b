import { createStore } from '@stapel/core'
import { immer } from '@stapel/immer'
import { slice, slices } from '@stapel/slices'
import { describe, expect, test, vi } from 'vitest'

const cart = slice({ prices: [], note: '' })
  .derive({ total: (s) => s.prices.reduce((sum, price) => sum + price, 0) })
  .actions((set) => ({ add: (price) => set((s) => ({ prices: [...s.prices, price] })) }))

// Everything a slice promises holds both as a store of its own and mounted in another.
describe.each([
  ['as a store', (config, wrap = (inner) => inner) => createStore(wrap(config))],
  [
    'mounted',
    (config, wrap = (inner) => inner) => createStore(wrap(slices({ it: config }))).slices.it,
  ],
])('%s', (_, make) => {
  test('keeps derived values current, and out of copies', () => {
    const store = make(cart.derive({ gross: (s) => s.total * 2 }))
    const before = store.getState()
    before.add(3)
    expect(store.getState().gross).toBe(6)
    expect(before.gross).toBe(0)
    expect(JSON.stringify(store.getState())).toBe('{"prices":[3],"note":""}')
  })

  test('derives a value when it is read, and again only when what it read has changed', () => {
    const sorted = vi.fn((s) => [...s.prices].sort())
    const store = make(cart.derive({ sorted }))
    store.getState().add(2)
    expect(sorted).not.toHaveBeenCalled()
    const first = store.getState().sorted
    store.setState({ note: 'gift' })
    expect(store.getState().sorted).toBe(first)
    store.getState().add(1)
    expect(store.getState().sorted).toEqual([1, 2])
    expect(sorted).toHaveBeenCalledTimes(2)
  })

  test('memoises a derived value per argument list', () => {
    const between = vi.fn((s, low, high) => s.prices.filter((p) => p >= low && p <= high))
    const store = make(cart.derive({ between }).derive({ cheap: (s) => s.between(0, 2) }))
    store.setState({ prices: [1, 5] })
    const [low, all] = [store.getState().between(0, 2), store.getState().between(0, 9)]
    expect([low, all]).toEqual([[1], [1, 5]])
    store.setState({ note: 'gift' })
    expect(store.getState().between(0, 9)).toBe(all)
    expect(store.getState().cheap).toBe(low)
    expect(between).toHaveBeenCalledTimes(2)
    store.getState().add(2)
    expect(store.getState().cheap).toEqual([1, 2])
  })

  test('keeps what is derived from a function of arguments until its answer changes', () => {
    const label = vi.fn((s, limit) => [`${s.count(limit)} over ${limit}`])
    const store = make(
      cart
        .derive({ count: (s, limit) => s.prices.filter((price) => price > limit).length })
        .derive({ label, dear: (s) => [s.count(5)] }),
    )
    const read = () => [store.getState().label(5), store.getState().dear]
    const first = read()
    store.setState({ note: 'gift' })
    store.getState().add(1)
    expect(read()[0]).toBe(first[0])
    expect(read()[1]).toBe(first[1])
    expect(label).toHaveBeenCalledOnce()
    store.getState().add(6)
    expect(read()).toEqual([['1 over 5'], [1]])
  })

  test('runs a derived function that calls itself once per argument list', () => {
    const fib = vi.fn((s, n) => (n < 2 ? s.seed : s.fib(n - 1) + s.fib(n - 2)))
    const store = make(slice({ seed: 1, other: 0 }).derive({ fib }))
    expect(store.getState().fib(60)).toBe(2504730781961)
    store.setState({ other: 1 })
    expect(store.getState().fib(60)).toBe(2504730781961)
    expect(fib).toHaveBeenCalledTimes(61)
    store.setState({ seed: 2 })
    expect(store.getState().fib(60)).toBe(2 * 2504730781961)
  })

  test('follows what a derived function reads through an action', () => {
    const store = make(
      cart
        .actions((_set, get) => ({ count: () => get().prices.length }))
        .derive({ fee: (s, each) => s.count() * each }),
    )
    const before = store.getState()
    expect(before.fee(2)).toBe(0)
    before.add(1)
    expect([store.getState().fee(2), before.fee(3)]).toEqual([2, 0])
  })

  test('follows a row that a derived function picks, when it is changed in place', () => {
    const store = make(
      slice({ rows: [{ n: 1 }] })
        .derive({ at: (s, index) => s.rows[index] })
        .derive({ first: (s) => s.at(0).n }),
    )
    const { rows, first } = store.getState()
    rows[0].n++
    store.setState({ rows })
    expect([first, store.getState().first]).toEqual([1, 2])
  })

  test('lets a later derived value build on the one that it replaces', () => {
    const store = make(
      cart
        .derive({ over: (s, limit) => s.prices.filter((price) => price > limit) })
        .derive({ total: (s) => s.total + 10, over: (s, limit) => s.over(limit).join() })
        .derive({ total: (s) => s.total * 2 }),
      immer,
    )
    const read = () => [store.getState().total, store.getState().over(1)]
    expect(read()).toEqual([20, ''])
    store.getState().add(1)
    store.getState().add(2)
    expect(read()).toEqual([26, '2'])
  })

  test('lets a later action call or replace an earlier one', () => {
    const store = make(
      cart
        .actions((_set, get) => {
          const { add } = get()
          return { add: (price) => price > 0 && add(price) }
        })
        .actions((_set, get) => ({ addAll: (prices) => prices.forEach(get().add) })),
    )
    store.getState().addAll([1, -1, 2])
    expect(store.getState().prices).toEqual([1, 2])
  })

  test('applies what a reducer returns, whole or in part', () => {
    const store = make(
      cart.reducers({
        write: (_s, note) => ({ note }),
        redeem: (s, coupon) => ({ ...s, coupon }),
        dropCoupon: ({ coupon, ...rest }) => rest,
        keep: (s) => s,
      }),
    )
    const { add, write, redeem, dropCoupon, keep } = store.getState()
    add(4)
    redeem('TEA')
    write('gift')
    expect(store.getState()).toMatchObject({ prices: [4], note: 'gift', coupon: 'TEA', total: 4 })
    dropCoupon()
    expect(store.getState()).not.toHaveProperty('coupon')
    const before = store.getState()
    keep()
    expect(store.getState()).toBe(before)
  })

  test('keeps actions and derived values when the data is replaced', () => {
    const store = make(cart)
    store.setState({ prices: [7] }, true)
    store.getState().add(1)
    expect(store.getState().total).toBe(8)
    expect(store.getState()).not.toHaveProperty('note')
  })

  test.each([
    ['text', 'tea'],
    ['a number', 5],
    ['an object', { name: 'Ada' }],
  ])('lets a single value that starts undefined go back to that from %s', (_, value) => {
    const store = make(
      slice(undefined)
        .reducers({ put: (_current, next) => next })
        .actions((set) => ({ clear: () => set(undefined) })),
    )
    for (const clear of [store.actions.clear, () => store.actions.put(undefined)]) {
      store.actions.put(value)
      expect(store.getState()).toBe(value)
      clear()
      expect(store.getState()).toBeUndefined()
    }
  })

  test('holds a primitive, with its actions on the store', () => {
    const store = make(slice(0).reducers({ add: (n, by) => n + by }))
    store.actions.add(2)
    store.actions.add(3)
    expect(store.getState()).toBe(5)
  })

  test('replaces an array or a nullable object instead of merging it', () => {
    const list = make(slice([1]).actions((set) => ({ push: (n) => set((all) => [...all, n]) })))
    list.actions.push(2)
    expect(list.getState()).toEqual([1, 2])
    const user = make(slice(null))
    user.setState({ name: 'a', admin: true })
    user.setState({ name: 'b' })
    expect(user.getState()).toEqual({ name: 'b' })
  })

  test('hands drafts to updaters and reducers under immer', () => {
    const drafting = cart
      .actions((set) => ({
        push: (price) => set((draft) => draft.prices.push(price)),
        forget: () => set((draft) => void delete draft.note),
        again: () => set((draft) => void draft.prices.push(draft.total)),
      }))
      .reducers({ shift: (draft) => void draft.prices.shift(), write: (_s, note) => ({ note }) })
    const store = make(drafting, immer)
    const before = store.getState()
    before.push(1)
    before.push(2)
    before.again()
    before.shift()
    before.write('gift')
    expect(store.getState()).toMatchObject({ prices: [2, 3], total: 5, note: 'gift' })
    before.forget()
    expect(store.getState()).not.toHaveProperty('note')
    expect(before.prices).toEqual([])
  })

  test('warns of a mutating updater without immer', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const store = make(cart.reducers({ push: (s) => void s.prices.push(1) }))
    store.setState((s) => void s.prices.push(1))
    store.getState().push()
    expect(warn).toHaveBeenCalledTimes(2)
    expect(warn.mock.calls[0][0]).toContain('immer')
  })

  test('refuses an update that would leave no room for the actions', () => {
    const store = make(cart)
    expect(() => store.setState((s) => s.prices.push(1))).toThrow(/a number.*immer/)
    expect(store.getState().add).toBeTypeOf('function')
  })
})

test('extending a slice leaves the original as it was', () => {
  cart.actions(() => ({ extra() {} })).derive({ more: () => 1 })
  expect(Object.getOwnPropertyNames(createStore(cart).getState()).sort()).toEqual([
    'add',
    'note',
    'prices',
    'total',
  ])
})

test('two stores of one slice share no data and no memo', () => {
  const node = { tags: new Set(['a']), at: new Date(5) }
  node.self = node
  const shared = slice({ byId: new Map([[1, node]]), list: [node] }).derive({ fresh: () => ({}) })
  const [a, b] = [createStore(shared).getState(), createStore(shared).getState()]
  a.list[0].tags.add('b')
  a.list[0].at.setTime(9)
  expect(a.byId.get(1)).toBe(a.list[0].self)
  expect(b.byId.get(1)).toMatchObject({ tags: new Set(['a']), at: new Date(5) })
  expect(node.tags.size).toBe(1)
  expect(a.fresh).not.toBe(b.fresh)
})

test('a function makes the initial data anew for each store', () => {
  const linked = slice(() => ({ url: new URL('about:blank') }))
  expect(createStore(linked).getState().url).not.toBe(createStore(linked).getState().url)
})

test('a getter in the initial data stays live', () => {
  const store = createStore(
    slice({
      n: 1,
      get twice() {
        return this.n * 2
      },
    }),
  )
  store.setState({ n: 4 })
  expect(store.getState().twice).toBe(8)
})

test.each([
  [() => cart.derive({ total: 1 }), /"total" in derive\(\) must be a function, but is a number/],
  [() => cart.actions({ add() {} }), /actions\(\) needs a function, but got an object/],
  [() => createStore(cart.actions(() => {})), /actions\(\) needs an object of functions/],
  [() => cart.reducers(() => ({})), /reducers\(\) needs an object of functions/],
  [() => createStore(cart.reducers({ note: (s) => s })), /"note" is already a key/],
  [() => createStore(slice(0).derive({})), /derive\(\) needs a slice of an object/],
  [() => createStore(slice(new URL('about:blank'))), /cannot be a class instance/],
  [() => slice((set) => ({ reset: () => set({}) })), /config function.*\.actions/],
])('a wrong call says what is wrong: %#', (call, message) => {
  expect(call).toThrow(message)
})
