import { createStore } from '@stapel/core'
import { immer } from '@stapel/immer'
import { immerable } from 'immer'
import { describe, expect, it, vi } from 'vitest'

const storeOf = (initial) => createStore(immer(() => initial))
const silenceWarnings = () => vi.spyOn(console, 'warn').mockImplementation(() => {})

it('applies a recipe and leaves the previous state and untouched parts alone', () => {
  const initial = { a: { n: 0 }, b: {} }
  const store = storeOf(initial)
  store.setState((draft) => void draft.a.n++)
  expect([initial.a.n, store.getState().a.n]).toEqual([0, 1])
  expect(store.getState().b).toBe(initial.b)
  expect(Object.isFrozen(store.getState())).toBe(false)
})

it('merges an object, given or returned', () => {
  const store = storeOf({ a: 0, b: 0, c: 0 })
  store.setState({ a: 1 })
  store.setState((state) => ({ b: state.a + 1 }))
  expect(store.getState()).toEqual({ a: 1, b: 2, c: 0 })
})

it.each([undefined, false, true])('deletes a root key with replace %s', (replace) => {
  const store = storeOf({ a: 1, b: 2 })
  store.setState((draft) => delete draft.a, replace)
  expect(store.getState()).toStrictEqual({ b: 2 })
})

it('deletes a root key through a wrapper that extends the updater', () => {
  const stamp = (config) => (set, get, api) =>
    config(
      (update, replace) => set((state) => ({ ...update(state), stamped: true }), replace),
      get,
      api,
    )
  const store = createStore(stamp(immer(() => ({ a: 1 }))))
  store.setState((draft) => delete draft.a)
  expect(store.getState()).toStrictEqual({ stamped: true })
})

it('drafts a Map, a Set, and an array at the root', () => {
  const store = storeOf({ map: new Map(), set: new Set() })
  store.setState((draft) => draft.map.set('a', 1))
  store.setState((draft) => draft.set.add(1))
  expect(store.getState()).toEqual({ map: new Map([['a', 1]]), set: new Set([1]) })
  const list = storeOf([1])
  list.setState((draft) => draft.push(2))
  expect(list.getState()).toEqual([1, 2])
})

it('updates a primitive state, and lets an updater replace an object with null', () => {
  const store = storeOf(1)
  store.setState((n) => ({ n }))
  expect(store.getState()).toEqual({ n: 1 })
  store.setState(() => null)
  expect(store.getState()).toBe(null)
})

describe('a recipe that returns a value by accident', () => {
  const item = { id: 1 }
  const date = new Date(1)
  it.each([
    [(draft) => (draft.user = null), { user: null }],
    [(draft) => (draft.n = 5), { n: 5 }],
    [(draft) => (draft.user = item), { user: item }],
    [(draft) => (draft.user = date), { user: date }],
    [(draft) => Object.assign(draft.user, { name: 'b' }), { user: { name: 'b' } }],
    [(draft) => draft.list.sort(), { list: [1, 2] }],
    [(draft) => draft.tags.delete('a'), { tags: new Set() }],
    [(draft) => draft.tags.add('b'), { tags: new Set(['a', 'b']) }],
  ])('works, also when it runs again and changes nothing: %s', (recipe, change) => {
    const initial = { user: { name: 'a' }, n: 0, list: [2, 1], tags: new Set(['a']) }
    const store = storeOf(initial)
    store.setState(recipe)
    store.setState(recipe)
    expect(store.getState()).toEqual({ ...initial, ...change })
  })

  it('gets a warning if the value looks like an update', () => {
    const warn = silenceWarnings()
    const store = storeOf({ list: [1], last: 0 })
    store.setState((draft) => ({ last: draft.list.pop() }))
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/also returned an object/))
  })
})

describe('a class instance', () => {
  class Wallet {
    balance = 0
    coins = []
  }

  it.each([(draft) => draft.deep.wallet.balance++, (draft) => draft.deep.wallet.coins.push(1)])(
    'gets a warning when it is mutated: %s',
    (recipe) => {
      const warn = silenceWarnings()
      storeOf({ deep: { wallet: new Wallet() } }).setState(recipe)
      expect(warn).toHaveBeenCalledExactlyOnceWith(
        expect.stringMatching(/Wallet.*state\.deep\.wallet.*immerable/),
      )
    },
  )

  it('gets none when it is read, replaced or immerable, or in production', () => {
    const warn = silenceWarnings()
    const store = storeOf({
      n: 1,
      wallet: new Wallet(),
      safe: Object.assign(new Wallet(), { [immerable]: true }),
    })
    store.setState((draft) => void (draft.n = draft.wallet.balance))
    store.setState((draft) => void (draft.wallet = new Wallet()))
    store.setState((draft) => void draft.safe.balance++)
    vi.stubEnv('NODE_ENV', 'production')
    storeOf({ wallet: new Wallet() }).setState((draft) => void draft.wallet.balance++)
    expect(warn).not.toHaveBeenCalled()
  })
})

it('does not warn of an assigned object whose keys the state has too', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const store = createStore(immer(() => ({ name: 'app', users: [] })))
  store.setState((draft) => (draft.users[0] = { name: 'Ann' }))
  expect(store.getState()).toEqual({ name: 'app', users: [{ name: 'Ann' }] })
  expect(warn).not.toHaveBeenCalled()
})

it('warns of an async updater', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  createStore(immer(() => ({ n: 0 }))).setState(async (draft) => void draft.n++)
  expect(warn.mock.calls).toEqual([[expect.stringContaining('Await first, then call set')]])
})
