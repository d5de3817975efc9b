import { createStore } from '@stapel/core'
import { describe, expect, it, vi } from 'vitest'

const counter = () => createStore(() => ({ n: 0 }))

describe('the api', () => {
  it('has exactly four enumerable keys, and no symbols', () => {
    expect(Reflect.ownKeys(counter())).toEqual([
      'setState',
      'getState',
      'getInitialState',
      'subscribe',
    ])
  })

  it('returns the very object the config returned as the initial state', () => {
    const initial = { n: 0 }
    const store = createStore(() => initial)
    store.setState({ n: 1 })
    expect(store.getInitialState()).toBe(initial)
    expect(Object.isFrozen(store.getState())).toBe(false)
  })

  it('holds a primitive, null or undefined', () => {
    const store = createStore(() => 1)
    store.setState((n) => n + 1)
    expect(store.getState()).toBe(2)
    store.setState(() => undefined)
    expect(store.getState()).toBe(undefined)
    store.setState(null)
    expect(store.getState()).toBe(null)
  })

  it('keeps a change that an updater made through another set', () => {
    const store = createStore(() => ({ a: 0, b: 0 }))
    store.setState(() => {
      store.setState({ a: 1 })
      return { b: 1 }
    })
    expect(store.getState()).toEqual({ a: 1, b: 1 })
  })

  it('treats a __proto__ key as data', () => {
    const store = counter()
    store.setState(JSON.parse('{"__proto__":{"admin":true}}'))
    store.setState({ n: 1 })
    expect(store.getState().admin).toBe(undefined)
  })

  it('keeps object state and warns when an updater returns nothing', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const store = counter()
    store.setState(() => {})
    expect(store.getState()).toEqual({ n: 0 })
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/returned nothing.*immer/))
  })
})

describe('listeners', () => {
  it('get exactly (state, previous), also when no value changed', () => {
    const store = counter()
    const listener = vi.fn()
    store.subscribe(listener)
    store.setState({ n: 0 }, false, 'label')
    store.setState((state) => state)
    store.setState(store.getState())
    expect(listener.mock.calls).toEqual([[{ n: 0 }, { n: 0 }]])
  })

  it('all see every change in order when one of them calls set', () => {
    const store = counter()
    const seen = []
    store.subscribe(({ n }) => n === 1 && store.setState({ n: 2 }))
    store.subscribe((state, previous) => seen.push([previous.n, state.n]))
    store.setState({ n: 1 })
    expect(seen).toEqual([
      [0, 1],
      [1, 2],
    ])
  })

  it('all run when one throws, and then the error is thrown', () => {
    const store = counter()
    const later = vi.fn()
    const stop = store.subscribe(() => {
      throw new Error('first')
    })
    store.subscribe(later)
    expect(() => store.setState({ n: 1 })).toThrow('first')
    stop()
    store.setState({ n: 2 })
    expect(later).toHaveBeenCalledTimes(2)
  })

  it.each([1, 3])('get an error that names the loop when %i keep calling set', (count) => {
    const store = counter()
    const stops = Array.from({ length: count }, () =>
      store.subscribe(() => store.setState(({ n }) => ({ n: n + 1 }))),
    )
    let last
    store.subscribe((state) => (last = state))
    expect(() => store.setState({ n: 1 })).toThrow(/Infinite loop.*listeners keep calling set/)
    expect(last).toBe(store.getState())
    stops.forEach((stop) => stop())
    store.setState({ n: -1 })
    expect(last).toEqual({ n: -1 })
  })

  it('may make a long chain or a long run of sets that ends', () => {
    const store = counter()
    store.subscribe(({ n }) => {
      if (n < 3000) store.setState({ n: n + 1 })
      if (n === 3000) for (let i = 1; i <= 20_000; i++) store.setState({ n: n + i })
    })
    store.setState({ n: 1 })
    expect(store.getState().n).toBe(23_000)
  })
})

it('warns that a getter will freeze without computed', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  createStore(() => ({
    get total() {
      return 1
    },
  }))
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/"total".*computed\(\)/))
})
