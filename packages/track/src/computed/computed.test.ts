import { batch, combine, createStore } from '@stapel/core'
import { immer } from '@stapel/immer'
import { computed } from '@stapel/track'
import { describe, expect, test, vi } from 'vitest'
import { memoByReads } from './memo.js'

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0)

function cart(wrap = computed) {
  const runs = { total: 0, label: 0 }
  const store = createStore(
    wrap(() => ({
      items: [1, 2],
      note: '',
      get total() {
        runs.total++
        return sum(this.items)
      },
      get label() {
        runs.label++
        return `${this.total} EUR`
      },
    })),
  )
  return { store, runs }
}

describe('computed', () => {
  test('runs a getter only when it is read, and once per change of what it read', () => {
    const { store, runs } = cart()
    store.setState({ items: [3, 4] })
    expect(runs.total).toBe(0)
    expect(store.getState().total).toBe(7)
    store.setState({ note: 'a' })
    store.setState((state) => ({ ...state, note: 'b' }))
    expect(store.getState().total).toBe(7)
    expect(runs.total).toBe(1)
  })

  test('stops a chain at a getter whose value stayed the same', () => {
    const { store, runs } = cart()
    expect(store.getState().label).toBe('3 EUR')
    store.setState({ items: [3] })
    expect(store.getState().label).toBe('3 EUR')
    expect(runs).toEqual({ total: 2, label: 1 })
  })

  test('gives each state its own value', () => {
    const { store } = cart()
    const seen = []
    store.subscribe((state, previous) => seen.push([state.label, previous.label]))
    store.setState({ items: [5] })
    batch(store, () => [[6], [7]].forEach((items) => store.setState({ items })))
    expect(seen).toEqual([
      ['5 EUR', '3 EUR'],
      ['7 EUR', '5 EUR'],
    ])
    expect(store.getInitialState().total).toBe(3)
  })

  test('keeps getters out of copies and JSON', () => {
    expect(JSON.stringify(cart().store.getState())).toBe('{"items":[1,2],"note":""}')
  })

  test('restores getters after a replace, over stale values, and leaves the argument alone', () => {
    const { store } = cart()
    const stored = Object.freeze({ items: [9], total: 1 })
    store.setState(stored, true)
    expect(store.getState().total).toBe(9)
    store.setState({ total: 2 })
    expect(store.getState().total).toBe(9)
    expect(stored.total).toBe(1)
    store.setState(store.getInitialState(), true)
    expect(store.getState()).toBe(store.getInitialState())
  })

  test('follows reads made through get, getState and state functions', () => {
    const store = createStore(
      computed((_set, get) => ({
        a: 1,
        b: 1,
        readB: () => store.getState().b,
        get both() {
          return get().a + this.readB()
        },
      })),
    )
    const first = store.getState()
    store.setState({ a: 2 })
    expect(store.getState().both).toBe(3)
    store.setState({ b: 5 })
    expect(store.getState().both).toBe(7)
    expect(first.both).toBe(2)
  })

  test.each([3, 5000])('sees %i items mutated in place and set again', (length) => {
    const { store } = cart()
    const items = Array(length).fill(1)
    store.setState({ items })
    const updates = [{ items }, (state) => ({ ...state, note: 'x' }), {}]
    for (const update of updates) {
      const before = store.getState().total
      items[0]++
      store.setState(update)
      expect(store.getState().total).toBe(before + 1)
    }
  })

  test('sees a row mutated in place through a getter that picks it', () => {
    const store = createStore(
      computed(() => ({
        rows: [{ v: 0 }],
        get first() {
          return this.rows[0]
        },
        get v() {
          return this.first.v
        },
      })),
    )
    expect(store.getState().v).toBe(0)
    store.setState(({ rows }) => (rows[0].v++, { rows: [...rows] }))
    expect(store.getState().v).toBe(1)
  })

  test('keeps a returned function current', () => {
    const store = createStore(
      computed(() => ({
        names: ['a'],
        get nameAt() {
          return (index) => this.names[index]
        },
      })),
    )
    const first = store.getState().nameAt
    store.setState({ names: ['b'] })
    expect([store.getState().nameAt(0), first(0)]).toEqual(['b', 'a'])
  })

  test('names the getters of a cycle, and recovers once it is broken', () => {
    const store = createStore(
      computed(() => ({
        loop: true,
        get a() {
          return this.loop ? this.b : 1
        },
        get b() {
          return this.a + 1
        },
      })),
    )
    expect(() => store.getState().a).toThrow('cycle: a -> b -> a')
    store.setState({ loop: false })
    expect(store.getState().b).toBe(2)
  })

  test.each([
    ['outside', (config) => immer(computed(config))],
    ['inside', (config) => computed(immer(config))],
  ])('lets a recipe read getters of its draft, with immer %s', (_, wrap) => {
    const { store } = cart(wrap)
    store.setState((draft) => {
      const before = draft.total
      draft.items.push(4)
      draft.note = `${before} to ${draft.label}`
    })
    expect(store.getState()).toEqual({ items: [1, 2, 4], note: '3 to 7 EUR' })
    expect(store.getState().total).toBe(7)
  })

  test('works around combine, and in a part that is spread into the state', () => {
    const combined = cart((config) => computed(combine({ more: 1 }, config)))
    const spread = cart((config) => (...args) => ({ ...computed(config)(...args), more: 1 }))
    for (const { store } of [combined, spread]) {
      expect(store.getState().total).toBe(3)
      store.setState({ items: [8] })
      expect(store.getState().total).toBe(8)
    }
  })

  test('is the remedy for the warning about a getter', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    cart()
    expect(warn).not.toHaveBeenCalled()
    cart((config) => config)
    expect(warn.mock.calls[0][0]).toContain('computed()')
  })

  test('refuses what is not a config function', () => {
    expect(() => computed({})).toThrow('computed() needs a config function')
  })
})

describe('memoByReads', () => {
  test('follows the branch that was taken', () => {
    const pick = vi.fn((state) => [state.useA ? state.a : state.b])
    const memoised = memoByReads(pick)
    const first = memoised({ useA: true, a: 1, b: 2 })
    expect(memoised({ useA: true, a: 1, b: 3 })).toBe(first)
    expect(memoised({ useA: false, a: 1, b: 3 })).toEqual([3])
    expect(pick).toHaveBeenCalledTimes(2)
  })

  test('returns the real state and its real parts', () => {
    const state = Object.freeze({ row: {} })
    expect(memoByReads((s) => s)(state)).toBe(state)
    expect(memoByReads((s) => ({ s }))(state).s).toBe(state)
    expect(memoByReads((s) => [s.row])(state)[0]).toBe(state.row)
  })

  test('lets a function deep in a result read the current state', () => {
    const menu = memoByReads((state) => [{ label: () => state.name }])
    menu({ name: 'a' })
    expect(menu({ name: 'b' })[0].label()).toBe('b')
    expect(menu({ name: 'c' })[0].label()).toBe('c')
  })

  test('sees keys come and go', () => {
    const keys = memoByReads((state) => Object.keys(state).join())
    const has = memoByReads((state) => 'b' in state)
    expect([keys({ a: 1 }), has({ a: 1 })]).toEqual(['a', false])
    expect([keys({ a: 1, b: undefined }), has({ a: 1, b: undefined })]).toEqual(['a,b', true])
  })
})

test('a getter may spread the state or list its keys', () => {
  const store = createStore(
    computed(() => ({
      n: 1,
      get copy() {
        return { ...this }
      },
      get keys() {
        return Object.keys(this)
      },
    })),
  )
  expect([store.getState().copy, store.getState().keys]).toEqual([{ n: 1 }, ['n']])
  store.setState({ n: 2, added: true })
  expect(store.getState().copy).toEqual({ n: 2, added: true })
  expect(store.getState().keys).toEqual(['n', 'added'])
})

describe('a getter that throws', () => {
  function chain(depth, first) {
    const state = { broken: false, tick: 0 }
    for (let link = 0; link < depth; link++) {
      function get() {
        return link ? this[`link${link - 1}`] + 1 : first(this.broken)
      }
      Object.defineProperty(state, `link${link}`, { get, enumerable: true })
    }
    return createStore(computed(() => state))
  }

  test('runs once for a state, under a chain of any length', () => {
    const first = vi.fn((broken) => {
      if (broken) throw Error('No price')
      return 1
    })
    const store = chain(12, first)
    expect(store.getState().link11).toBe(12)
    for (const update of [{ broken: true }, { tick: 1 }]) {
      first.mockClear()
      store.setState(update)
      for (const key of ['link11', 'link5', 'link11']) {
        expect(() => store.getState()[key]).toThrow('No price')
      }
      expect(first).toHaveBeenCalledTimes(1)
    }
    store.setState({ broken: false })
    expect(store.getState().link11).toBe(12)
  })

  test('a promise, for Suspense, runs again once that has settled', async () => {
    let loaded = false
    const loading = Promise.resolve().then(() => (loaded = true))
    const store = chain(3, () => {
      if (!loaded) throw loading
      return 1
    })
    expect(() => store.getState().link2).toThrow()
    await loading
    await Promise.resolve()
    expect(store.getState().link2).toBe(3)
  })
})
