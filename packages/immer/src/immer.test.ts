import { createStore } from '@stapel/core'
import { immer } from '@stapel/immer'
import { current, immerable, isDraft, original, produce } from 'immer'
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

describe.each(['development', 'production'])(
  'an assignment of what is there already, in %s',
  (mode) => {
    class Holder {
      [immerable] = true
    }
    it.each([
      ['at the root', (item) => ({ picked: item }), (item) => (draft) => (draft.picked = item)],
      [
        'nested',
        (item) => ({ ui: { a: { item } } }),
        (item) => (draft) => (draft.ui.a.item = item),
      ],
      ['in a list', (item) => ({ list: [0, item] }), (item) => (draft) => (draft.list[1] = item)],
      [
        'in a Map',
        (item) => ({ map: new Map([[1, { item }]]) }),
        (item) => (draft) => (draft.map.get(1).item = item),
      ],
      [
        'in an instance',
        (item) => ({ holder: Object.assign(new Holder(), { item }) }),
        (item) => (draft) => (draft.holder.item = item),
      ],
    ])('changes nothing: %s', (_, stateWith, recipeFor) => {
      vi.stubEnv('NODE_ENV', mode)
      for (const item of [{ title: 'x' }, { name: 'item' }, Object.freeze({ name: 'item' })]) {
        const store = storeOf({ name: 'root' })
        store.setState(stateWith(item))
        const state = store.getState()
        store.setState(recipeFor(item))
        expect(store.getState()).toBe(state)
      }
    })

    it.each([
      (draft) => (draft.user ??= {}),
      (draft) => (draft.map.get(1).user ||= {}),
      (draft) => Object.assign(draft.other, { id: 1 }),
    ])('changes nothing where the result is a draft: %s', (recipe) => {
      vi.stubEnv('NODE_ENV', mode)
      const user = () => ({ id: 1, name: 'Ann' })
      const map = new Map([[1, { user: user() }]])
      const store = storeOf({ name: 'root', user: user(), other: { id: 1 }, map })
      store.setState(recipe)
      expect(store.getState()).toBe(store.getInitialState())
    })

    it('keeps a state that started as null', () => {
      vi.stubEnv('NODE_ENV', mode)
      const store = storeOf(null)
      store.setState({ avatar: null })
      store.setState((draft) => (draft.avatar = null))
      expect(store.getState()).toEqual({ avatar: null })
    })

    it('counts a set inside the recipe once', () => {
      vi.stubEnv('NODE_ENV', mode)
      const item = { id: 1 }
      const store = storeOf({ item })
      const listener = vi.fn()
      store.subscribe(listener)
      store.setState((draft) => (store.setState({ seen: true }), (draft.item = item)))
      expect(listener.mock.calls.filter(([, previous]) => !previous.seen)).toHaveLength(1)
      expect(store.getState()).toEqual({ item, seen: true })
    })

    it('changes nothing in a list that is the state', () => {
      vi.stubEnv('NODE_ENV', mode)
      const item = { id: 1 }
      const store = storeOf([item])
      store.setState((draft) => (draft[0] = item))
      expect(store.getState()).toEqual([item])
    })

    it('is told from an update that the state happens to hold elsewhere', () => {
      vi.stubEnv('NODE_ENV', mode)
      const dark = { color: 'black' }
      const store = storeOf({ color: 'white', night: true, presets: { dark } })
      store.setState((state) => (state.night ? dark : {}))
      expect(store.getState().color).toBe('black')
    })
  },
)

it('warns when a write returns a part that is then merged', () => {
  const warn = silenceWarnings()
  const store = storeOf({ name: 'app', user: { name: 'a' }, saved: { name: 'b' } })
  store.setState((state) => state.saved)
  expect([store.getState().name, warn.mock.calls]).toEqual(['b', []])
  store.setState((draft) => Object.assign(draft.user, { name: 'a' }))
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('Put braces'))
})

describe('the search for mutated instances', () => {
  it('reads no row that the recipe does not', () => {
    const warn = silenceWarnings()
    let reads = 0
    class Stamp extends Date {
      valueOf = () => (reads++, this.getTime())
    }
    const store = storeOf({
      n: 0,
      rows: Array.from({ length: 1000 }, () => ({ at: new Stamp(0) })),
    })
    store.setState((draft) => void draft.n++)
    store.setState((draft) => void (draft.rows[5].done = true))
    expect(reads).toBe(0)
    store.setState((draft) => void draft.rows[900].at.setTime(1))
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('state.rows.900.at'))
  })

  it.each([
    (draft) => draft.map.get('a').at.setTime(1),
    (draft) => draft.map.forEach(({ at }) => at.setTime(1)),
    (draft) => [...draft.map][0][1].at.setTime(1),
    (draft) => [...draft.map.values()][0].at.setTime(1),
    (draft) => [...draft.set][0].setTime(1),
    (draft) => draft.list.find(() => true).setTime(1),
  ])('follows the recipe into containers: %s', (recipe) => {
    const warn = silenceWarnings()
    const map = new Map([['a', { at: new Date(0) }]])
    storeOf({ map, set: new Set([new Date(0)]), list: [new Date(0)] }).setState(recipe)
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('Date instance'))
  })

  it('lists the keys of a large record in an instance only once, and still watches it', () => {
    const warn = silenceWarnings()
    const ownKeys = vi.fn(Reflect.ownKeys)
    class Index {
      byId = new Proxy({ ...Array(5000).fill(0) }, { ownKeys })
    }
    const store = storeOf({ n: 0, index: new Index() })
    for (const id of [1, 2, 3]) store.setState((draft) => void (draft.n = draft.index.byId[id]))
    expect([ownKeys.mock.calls.length, warn.mock.calls]).toEqual([1, []])
    store.setState((draft) => void draft.index.byId[0]++)
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('Index instance'))
  })

  it('leaves a recipe the instances that it made, and others theirs', () => {
    const warn = silenceWarnings()
    const store = storeOf({ at: new Date(0), n: 0 })
    store.getState().at.setTime(1)
    store.setState((draft) => void (draft.n = +draft.at))
    store.setState((draft) => void ((draft.at = new Date(0)), draft.at.setTime(5)))
    expect(warn).not.toHaveBeenCalled()
  })

  it.each([
    (d) => void d.list.splice(d.list.indexOf(d.list.find(({ n }) => n === 2)), 1),
    (d) => void d.list.sort((a, b) => b.n - a.n)[0].n++,
    (d) => void (d.list = d.list.filter(({ n }) => n > 1).concat([{ ...d.user }])),
    (d) => void ((d.moved = { deep: [d.user] }), delete d.user, d.moved.deep[0].tags.push('x')),
    (d) => void (d.set.add(d.user), (d.has = d.set.has(d.user)), d.set.forEach((item) => item.n++)),
    (d) => void (d.map.set('b', d.list[0]).get('b').n++, (d.copy = new Map(d.map))),
    (d) => void [...d.set].forEach((item) => d.set.delete(item)),
    (d) => void (d.out = [JSON.stringify(d.list), Object.keys(d.user), 'n' in d.user, d.map.size]),
    (d) => void (d.out = [Array.isArray(d.list), d.map instanceof Map, isDraft(d.user)]),
    (d) => void (d.user.n++, (d.out = [current(d.user), original(d.user)])),
    (d) => void (d.user = produce(d.user, (user) => void user.tags.push('y'))),
    (d) => void (d.list.length = 1),
  ])('does not change what a recipe does: %s', (recipe) => {
    const initial = () => ({
      list: [{ n: 1 }, { n: 2 }],
      user: { n: 0, tags: [] },
      map: new Map([['a', { n: 0 }]]),
      set: new Set([{ n: 0 }]),
    })
    const store = storeOf(initial())
    store.setState(recipe)
    expect(store.getState()).toEqual(produce(initial(), recipe))
  })
})
