import { batch, createStore } from '@stapel/core'
import { channelOf } from '@stapel/core/internal'
import { immer } from '@stapel/immer'
import { rootOf, slice, slices, task } from '@stapel/slices'
import { computed } from '@stapel/track'
import { expect, test, vi } from 'vitest'

const counter = slice({ n: 0, log: [] })
  .derive({ twice: (s) => s.n * 2 })
  .actions((set) => ({ inc: () => set((s) => ({ n: s.n + 1 })) }))

const plain = (set, get) => ({
  n: 0,
  actions: { inc: () => set({ n: get().n + 1 }) },
})

const app = slices({ a: counter, b: counter, deep: slices({ c: counter, plain }) })

test('gives each mounted config its own set and get, at any depth', () => {
  const store = createStore(app)
  store.getState().a.inc()
  store.getState().deep.c.inc()
  store.getState().deep.c.inc()
  store.getState().deep.plain.actions.inc()
  const { a, b, deep } = store.getState()
  expect([a.twice, b.twice, deep.c.twice, deep.plain.n]).toEqual([2, 0, 4, 1])
  expect(a.log).not.toBe(b.log)
})

test('leaves untouched slices, and the initial state, as they were', () => {
  const store = createStore(app)
  const before = store.getState()
  before.deep.c.inc()
  expect(store.getState().a).toBe(before.a)
  expect(store.getState().deep.plain).toBe(before.deep.plain)
  expect(store.getInitialState()).toBe(before)
  expect(before.deep.c.n).toBe(0)
})

test('notifies nobody when an updater returns the state it was given', () => {
  const store = createStore(app)
  const listener = vi.fn()
  store.subscribe(listener)
  store.slices.deep.slices.c.setState((s) => s)
  expect(listener).not.toHaveBeenCalled()
})

test('a slice is a store whose listeners hear only of its own changes', () => {
  const store = createStore(app)
  const heard = []
  const stop = store.slices.a.subscribe((state, previous) => heard.push([previous.n, state.n]))
  store.getState().b.inc()
  store.getState().a.inc()
  store.setState({ a: { n: 5 } })
  stop()
  store.getState().a.inc()
  expect(heard).toEqual([
    [0, 1],
    [1, 5],
  ])
})

test('a slice set from the root as bare data gets back its actions, derived values and other keys', () => {
  const store = createStore(app)
  const before = store.getState()
  store.setState({ a: { n: 2 }, deep: { plain: { n: 7, actions: {} } } })
  store.getState().a.inc()
  store.getState().deep.plain.actions.inc()
  expect(store.getState().a).toMatchObject({ twice: 6, log: [] })
  expect(store.getState().deep.plain.n).toBe(8)
  expect(store.getState().deep.c).toBe(before.deep.c)
  expect(store.getState().b).toBe(before.b)
})

test('going back to an earlier state restores that very state', () => {
  const store = createStore(app)
  store.getState().deep.c.inc()
  const earlier = store.getState()
  store.getState().deep.c.inc()
  store.setState(earlier, true)
  expect(store.getState()).toBe(earlier)
})

test('a slice keeps its state when the root drops it or gives it no object', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const store = createStore(app)
  const before = store.getState()
  store.setState({ a: null }, true)
  expect(store.getState()).toEqual(before)
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/"a".*cannot become null/)]])
})

test('a recipe on the root changes and deletes inside a slice', () => {
  const store = createStore(immer(app))
  const before = store.getState()
  store.setState((draft) => {
    draft.a.n = draft.deep.c.twice + 6
    delete draft.a.log
  })
  expect(store.getState().a.twice).toBe(12)
  expect(store.getState().a).not.toHaveProperty('log')
  expect(store.getState().b).toBe(before.b)
})

test('immer around one slice gives drafts to that slice only', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const store = createStore(slices({ a: immer(slices({ inner: counter })), b: counter }))
  store.slices.a.slices.inner.setState((draft) => void draft.n++)
  expect(store.getState().a.inner.twice).toBe(2)
  expect(store.getInitialState().a.inner.n).toBe(0)
  expect(warn).not.toHaveBeenCalled()
  store.slices.b.setState(() => {})
  expect(warn).toHaveBeenCalledOnce()
})

test('keeps a change that an updater makes to another slice', () => {
  const store = createStore(app)
  store.slices.a.setState((s) => {
    store.getState().b.inc()
    return { n: s.n + 1 }
  })
  expect([store.getState().a.n, store.getState().b.n]).toEqual([1, 1])
})

test('a nested slice reads and sets the root', () => {
  const reader = slice({}).actions((_set, _get, store) => ({
    copy: () => rootOf(store).setState((root) => ({ b: root.a })),
    read: () => rootOf(store).getState().a.n,
  }))
  const store = createStore(slices({ a: () => ({ n: 1 }), b: () => ({}), x: slices({ reader }) }))
  store.getState().x.reader.copy()
  expect(store.getState().x.reader.read()).toBe(1)
  expect(store.getState().b).toEqual({ n: 1 })
  expect(rootOf(store)).toBe(store)
})

test('slices sit beside other keys and getters of the root', () => {
  const store = createStore(
    computed((...args) => ({
      ...slices({ a: counter })(...args),
      ...slices({ b: counter })(...args),
      get sum() {
        return this.a.twice + this.b.twice
      },
    })),
  )
  store.getState().a.inc()
  const earlier = store.getState()
  store.slices.b.setState({ n: 2 })
  expect(store.getState().sum).toBe(6)
  expect('sum' in store.getState().a).toBe(false)
  store.setState(earlier, true)
  expect(store.getState().b).toBe(earlier.b)
})

test('a config function can set and get while the store is being created', () => {
  const eager = (set, get) => {
    set({ n: 1 })
    return { n: get().n + 1 }
  }
  expect(createStore(slices({ eager })).getState()).toEqual({ eager: { n: 2 } })
})

test('a batch across slices is one change of the store, which can be replayed', () => {
  const store = createStore(app)
  const commits = []
  channelOf(store).observers.add((commit) => commits.push(commit))
  batch(store, () => {
    store.getState().a.inc()
    store.getState().b.inc()
    store.setState({ extra: true })
  })
  expect(commits).toHaveLength(1)
  const again = commits[0].update(store.getState())
  expect(Object.getOwnPropertyNames(again)).toEqual(['a', 'b', 'deep', 'extra'])
  expect([again.a.twice, again.b.twice]).toEqual([4, 4])
})

test('any name can be mounted', () => {
  const store = createStore(slices({ ['__proto__']: counter, constructor: counter }))
  store.getState()['__proto__'].inc()
  expect(Object.values(store.getState()).map(({ n }) => n)).toEqual([1, 0])
  expect(Object.getPrototypeOf(store.getState())).toBe(Object.prototype)
})

test.each([
  [() => slices([counter]), /slices\(\) needs an object of functions, but got an array/],
  [() => slices({ cart: undefined }), /"cart" in slices\(\) must be a function, but is undefined/],
  [() => createStore(slices({ search: task })), /"search" returned a function/],
])('a wrong call says what is wrong: %#', (call, message) => {
  expect(call).toThrow(message)
})

test.each([
  ['alone', (config) => config],
  ['under computed', computed],
  ['under immer', immer],
])('the getters of a plain config function stay live once it is mounted, %s', (_, wrap) => {
  const runs = vi.fn((n) => n * 2)
  const doubling = (_set, get) => ({
    n: 1,
    other: 0,
    get twice() {
      return runs(this.n)
    },
    get thrice() {
      return get().n * 3
    },
  })
  const store = createStore(wrap(slices({ deep: slices({ it: doubling }) })))
  const part = store.slices.deep.slices.it
  const read = () => [part.getState().twice, part.getState().thrice]
  expect(read()).toEqual([2, 3])
  part.setState({ n: 2 })
  expect(read()).toEqual([4, 6])
  part.setState({ other: 1 })
  expect(read()).toEqual([4, 6])
  expect(runs).toHaveBeenCalledTimes(2)
  expect(JSON.stringify(store.getState())).toBe('{"deep":{"it":{"n":2,"other":1}}}')
})

test('a derived function follows what it reads from another slice', () => {
  const fees = slice({})
    .actions((_set, _get, store) => ({ count: () => rootOf(store).getState().counter.n }))
    .derive({ fee: (s, each) => s.count() * each })
    .derive({ due: (s) => s.fee(3) })
  const store = createStore(slices({ counter, fees }))
  const read = () => [store.getState().fees.fee(2), store.getState().fees.due]
  expect(read()).toEqual([0, 0])
  store.getState().counter.inc()
  expect(read()).toEqual([2, 3])
  store.getState().counter.inc()
  expect(read()).toEqual([4, 6])
})

test('a listener that subscribes to a slice twice is called once, as at the root', () => {
  const part = createStore(slices({ part: () => ({ n: 0 }) })).slices.part
  const listener = vi.fn()
  part.subscribe(listener)
  const stop = part.subscribe(listener)
  part.setState({ n: 1 })
  stop()
  part.setState({ n: 2 })
  expect(listener.mock.calls).toEqual([[{ n: 1 }, { n: 0 }]])
})
