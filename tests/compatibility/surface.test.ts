import fc from 'fast-check'
import { describe, expect, it, vi } from 'vitest'
import { BOTH, Stapel, Zustand } from '../support/libraries'

const SUBPATHS = [
  '',
  '/index',
  '/vanilla',
  '/react',
  '/middleware',
  '/middleware/immer',
  '/shallow',
  '/vanilla/shallow',
  '/react/shallow',
  '/traditional',
]

it.each(SUBPATHS)('stapel%s has every value that Zustand has there', async (subpath) => {
  const [ours, theirs] = await Promise.all(
    ['stapel', 'zustand'].map((name) => import(name + subpath)),
  )
  expect(Object.keys(ours)).toEqual(expect.arrayContaining(Object.keys(theirs)))
})

it("shallow gives Zustand's answers", () => {
  const leaf = fc.constantFrom(0, -0, NaN, 1, 'a', undefined, null, Math)
  const items = fc.array(leaf, { maxLength: 2 })
  const pairs = fc.array(fc.tuple(fc.constantFrom('a', 'b'), leaf), { maxLength: 2 })
  const value = fc.oneof(
    leaf,
    items,
    items.map((list) => new Set(list)),
    items.map((list) => ({ [Symbol.iterator]: () => list.values() })),
    pairs.map(Object.fromEntries),
    pairs.map((list) => new Map(list)),
    pairs.map((list) => new URLSearchParams(list)),
    pairs.map((list) => Object.assign(Object.create(null), Object.fromEntries(list))),
    fc.nat(1).map((time) => new Date(time)),
  )
  const agree = fc.property(value, value, (a, b) => Stapel.shallow(a, b) === Zustand.shallow(a, b))
  fc.assert(agree, { seed: 2, numRuns: 20_000 })
})

describe.each(BOTH)(
  '%s',
  (_, { createStore, combine, subscribeWithSelector, unstable_ssrSafe, shallow }) => {
    it('combine joins initial state and actions, and leaves its argument alone', () => {
      const initial = Object.freeze({ n: 0, label: 'a' })
      const store = createStore(
        combine(initial, (set) => ({ label: 'b', inc: () => set({ n: 1 }) })),
      )
      store.getState().inc()
      expect(store.getState()).toMatchObject({ n: 1, label: 'b' })
    })

    it('subscribeWithSelector reports changes of the selected value', () => {
      const store = createStore(subscribeWithSelector(() => ({ a: 0, b: 0 })))
      const [whole, part] = [vi.fn(), vi.fn()]
      store.subscribe(whole)
      const stop = store.subscribe(({ a }) => [a], part, {
        equalityFn: shallow,
        fireImmediately: true,
      })
      store.setState({ b: 1 })
      store.setState({ a: 1 })
      stop()
      store.setState({ a: 2 })
      expect(whole).toHaveBeenCalledTimes(3)
      expect(part.mock.calls).toEqual([
        [[0], [0]],
        [[1], [0]],
      ])
    })

    it('unstable_ssrSafe refuses a set on the server only', () => {
      const config = (set) => ({ n: 0, inc: () => set({ n: 1 }) })
      const [server, client] = [
        createStore(unstable_ssrSafe(config)),
        createStore(unstable_ssrSafe(config, false)),
      ]
      expect(server.getState().inc).toThrow(/SSR/)
      expect(() => server.setState({ n: 1 })).toThrow(/SSR/)
      client.getState().inc()
      expect([server.getState().n, client.getState().n]).toEqual([0, 1])
    })
  },
)

describe('a wrong call says what is wrong and how to fix it', () => {
  const { create, createStore, persist, devtools, immer, logger, undoable } = Stapel
  const config = () => ({})
  it.each([
    [() => create({ n: 0 }), /needs a config function.*got an object.*Write create\(\(set, get\)/],
    [() => createStore()(), /needs a config function.*got undefined/],
    [() => create()(), /needs a config function.*got undefined/],
    [() => persist({ name: 'cart' }), /persist\(\) needs a config function/],
    [() => devtools({ n: 0 }, { name: 'cart' }), /devtools\(\) needs a config function for "cart"/],
    [() => logger(), /logger\(\) needs a config function/],
    [() => create(persist(config)), /name/],
    [() => create(persist(config, { name: '' })), /name/],
    ...[persist, devtools, immer, logger, undoable].flatMap((middleware) => [
      [() => create(middleware), /without being called/],
      [() => create(persist(middleware, { name: 'cart' })), /without being called/],
    ]),
  ])('%s (%#)', (call, message) => {
    expect(call).toThrow(message)
  })
})
