import { immerable, produce } from 'immer'
import { collection } from 'stapel/collection'
import { computed, logger, undoable } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { shallow } from 'stapel/shallow'
import { slice, slices } from 'stapel/slices'
import { createStore, resetStore } from 'stapel/vanilla'
import { describe, expect, it, vi } from 'vitest'

const todos = (count, row = () => ({ done: false })) =>
  collection(Array.from({ length: count }, (_, n) => [`k${n}`, row()]))
const tick = (store, key) =>
  store.setState(({ rows }) => ({ rows: rows.with(key, { done: true }) }))

describe('under immer', () => {
  it('is changed by assignment, with no warning, and a repeat changes nothing', () => {
    const warn = vi.spyOn(console, 'warn')
    const store = createStore(immer(() => ({ rows: todos(2) })))
    store.setState(
      (draft) => (draft.rows = draft.rows.with('k0', { ...draft.rows.get('k0'), n: 1 })),
    )
    store.setState((draft) => (draft.rows = draft.rows.without('k1')))
    const state = store.getState()
    store.setState((draft) => (draft.rows = draft.rows.without('k1')))
    expect(store.getState()).toBe(state)
    expect([...state.rows]).toEqual([['k0', { done: false, n: 1 }]])
    expect(warn).not.toHaveBeenCalled()
  })

  it.each([
    [
      'the middleware',
      (state, recipe) => {
        const store = createStore(immer(() => state))
        store.setState(recipe)
        return store.getState()
      },
    ],
    ['produce', produce],
  ])('keeps what a draft held when it was put in, with %s', (_, run) => {
    const user = { name: 'Ann' }
    const form = { title: 'a', user, tags: new Set(['x']), list: [user] }
    const { rows, made } = run({ rows: todos(0), user, form }, (draft) => {
      draft.form.title = 'b'
      draft.form.tags.add('y')
      draft.rows = draft.rows
        .with('form', draft.form)
        .with(draft.user, { by: [new Map([[1, draft.user]])] })
      draft.made = collection(draft.form.list.map((item) => [item.name, item]))
      draft.form.title = ''
    })
    expect(rows.get('form')).toEqual({ ...form, title: 'b', tags: new Set(['x', 'y']) })
    for (const found of [rows.get('form').user, rows.get(user).by[0].get(1), made.get('Ann')])
      expect(found).toBe(user)
  })

  it.each([
    class {
      [immerable] = true
    },
    class {
      static [immerable] = true
    },
  ])('keeps a draft that is in an immerable instance, or is one: %#', (Todo) => {
    const todo = (fields) => Object.assign(new Todo(), fields)
    const user = { name: 'Ann' }
    const [kept, edited] = [todo({ user }), todo({ user })]
    const store = createStore(immer(() => ({ rows: todos(0), user, kept, edited })))
    store.setState((draft) => {
      draft.edited.done = true
      draft.rows = draft.rows
        .with('new', todo({ user: draft.user, parts: [todo({ user: draft.user })] }))
        .with('kept', draft.kept)
        .with('edited', draft.edited)
    })
    const { rows } = store.getState()
    expect(rows.get('new').user).toBe(user)
    expect(rows.get('new').parts[0].user).toBe(user)
    expect(rows.get('kept')).toBe(kept)
    expect(rows.get('edited')).toStrictEqual(todo({ user, done: true }))
  })

  it.each([
    (draft) => void (draft.rows.get('k1').done = true),
    (draft) => draft.rows.forEach((row, key) => (row.done = key === 'k1')),
  ])('warns of a row that is mutated: %s', (recipe) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    createStore(immer(() => ({ rows: todos(2) }))).setState(recipe)
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/row "k1".*\.with\(/))
  })
})

it('is compared by its entries in shallow', () => {
  const rows = todos(2)
  expect(shallow(rows, collection(rows))).toBe(true)
  expect(shallow(rows, rows.with('k0', {}))).toBe(false)
  expect(shallow(rows, rows.without('k0'))).toBe(false)
})

it('is not walked by shallow, which takes its rows in any order', () => {
  const rows = todos(2000)
  const moved = rows.without('k7').with('k7', rows.get('k7'))
  const others = [moved, collection([...rows].reverse()), rows.with('k7', {}), rows.with(NaN, 1)]
  const entries = vi.spyOn(Object.getPrototypeOf(rows), 'entries')
  expect(others.map((other) => shallow(rows, other))).toEqual([true, true, false, false])
  expect(entries).not.toHaveBeenCalled()
  expect([shallow(rows, new Map(rows)), shallow(new Map(rows), rows)]).toEqual([false, false])
})

it('is logged by key, and redacted', () => {
  const sink = vi.fn()
  const store = createStore(logger(() => ({ rows: undefined }), { sink, redact: ['rows.*.pin'] }))
  store.setState({ rows: collection([['a', { pin: 1, done: false }]]) })
  store.setState(({ rows }) => ({ rows: rows.with('a', { pin: 1, done: true }) }))
  expect(sink.mock.calls.map(([{ changes }]) => changes)).toEqual([
    [{ path: 'rows', next: new Map([['a', { pin: '[redacted]', done: false }]]) }],
    [{ path: 'rows.a.done', previous: false, next: true }],
  ])
})

it('is data of a slice, or its whole value, and is reset', () => {
  const store = createStore(slices({ list: slice({ rows: todos(1) }), bare: slice(todos(1)) }))
  tick(store.slices.list, 'new')
  store.slices.bare.setState((rows) => rows.without('k0'))
  const sizes = () => [store.getState().list.rows.size, store.getState().bare.size]
  expect(sizes()).toEqual([2, 0])
  resetStore(store)
  expect(sizes()).toEqual([1, 1])
})

describe('under undoable', () => {
  it.each([
    ['no pick', undefined],
    ['a pick', ({ rows }) => ({ rows })],
    [
      'a pick of each row',
      ({ rows }) => ({ rows: collection([...rows].map(([key, { done }]) => [key, { done }])) }),
    ],
  ])('gets a removed row back in its place, around other changes: %s', (_, partialize) => {
    const store = createStore(
      undoable(() => ({ rows: todos(3, () => ({ done: false, n: 1 })) }), { partialize }),
    )
    store.setState(({ rows }) => ({ rows: rows.without('k1') }))
    store.history.ignore(() => tick(store, 'new'))
    store.history.undo()
    expect([...store.getState().rows.keys()]).toEqual(['k0', 'k1', 'k2', 'new'])
    expect(store.getState().rows.get('k1')).toEqual({ done: false, n: 1 })
    store.history.redo()
    expect([...store.getState().rows.keys()]).toEqual(['k0', 'k2', 'new'])
  })

  it('keeps under 1 MB for 100 steps on 100,000 rows', () => {
    const store = createStore(undoable(() => ({ rows: todos(100_000) })))
    const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed)
    const before = heap()
    for (let step = 0; step < 100; step++) tick(store, step % 2 ? `k${step * 997}` : `new${step}`)
    expect(heap() - before).toBeLessThan(1_000_000)
    while (store.history.canUndo()) store.history.undo()
    expect(store.getState().rows).toBe(store.getInitialState().rows)
  })
})

it('has no row looked at but the changed one, under immer, undoable and the logger', () => {
  let looks = 0
  const counter = new Proxy(
    {},
    {
      get:
        (_, trap) =>
        (...args) => (looks++, Reflect[trap](...args)),
    },
  )
  const rows = todos(2000, () => new Proxy({ done: false }, counter))
  const store = createStore(logger(undoable(immer(() => ({ rows }))), { sink() {} }))
  const change = (key) =>
    store.setState((draft) => void (draft.rows = draft.rows.with(key, { done: true })))
  looks = 0
  change('k7')
  store.history.ignore(() => change('k8'))
  store.history.undo()
  expect(looks).toBeLessThan(200)
  expect(['k7', 'k8'].map((key) => store.getState().rows.get(key).done)).toEqual([false, true])
})

it('is told from another by a deep comparison that asks valueOf, as fast-deep-equal does', () => {
  const looksEqual = (a, b) =>
    a.valueOf === Object.prototype.valueOf
      ? shallow({ ...a }, { ...b })
      : a.valueOf() === b.valueOf()
  const rows = todos(2)
  expect([looksEqual(rows, rows), looksEqual(rows, rows.without('k1'))]).toEqual([true, false])
})

describe('as the whole state, set without replace', () => {
  it.each(['development', 'production'])('becomes the state in %s, also in a slice', (mode) => {
    vi.stubEnv('NODE_ENV', mode)
    const warn = vi.spyOn(console, 'warn')
    const mounted = createStore(slices({ rows: () => todos(2) })).slices.rows
    const derived = createStore(computed(() => todos(3)))
    for (const part of [createStore(() => todos(3)), derived, mounted]) {
      part.setState(todos(2))
      part.setState((rows) => rows.without('k0'))
      expect([...part.getState().keys()]).toEqual(['k1'])
    }
    expect(warn).not.toHaveBeenCalled()
  })

  it('is refused by a state that has keys', () => {
    const store = createStore(() => ({ rows: todos(2) }))
    expect(() => store.setState(({ rows }) => rows.without('k0'))).toThrow('set({ rows })')
    expect(store.getState().rows.size).toBe(2)
  })

  it('becomes the state under immer, as a changed Map does', () => {
    const store = createStore(immer(() => todos(2)))
    const mounted = createStore(immer(slices({ rows: () => todos(2) }))).slices.rows
    for (const part of [store, mounted]) {
      part.setState((rows) => rows.without('k0'))
      expect([...part.getState().keys()]).toEqual(['k1'])
    }
  })
})

it("stays a collection, with the rows left out, when undo's partialize filters it as a Map", () => {
  const partialize = ({ rows }) => ({ rows: new Map([...rows].filter(([key]) => key !== 'k1')) })
  const store = createStore(undoable(() => ({ rows: todos(2) }), { partialize }))
  tick(store, 'k0')
  tick(store, 'k1')
  store.history.ignore(() => tick(store, 'k2'))
  store.history.undo()
  const rows = store.getState().rows.without('no such key')
  expect([...rows.values()].map(({ done }) => done)).toEqual([false, true, true])
})
