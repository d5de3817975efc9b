import { batch, createStore } from 'stapel'
import { combine, persist } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { slice, slices } from 'stapel/slices'
import { describe, expect, test, vi } from 'vitest'
import { cart, disk, never, search } from './support.js'

// Each layout gives the state under test, its `persist`, and the shape of its record.
describe.each([
  [
    'a slice that is the store',
    (record) => record,
    (config, options) => {
      const store = createStore(persist(config, options))
      return { part: store, api: store.persist }
    },
  ],
  [
    'a slice with its own persist',
    (record) => record,
    (config, options) => {
      const part = createStore(immer(slices({ it: persist(config, options) }))).slices.it
      return { part, api: part.persist }
    },
  ],
  [
    'a nested slice under a persisted store',
    (record) => ({ deep: { it: record } }),
    (config, options) => {
      const store = createStore(persist(slices({ deep: slices({ it: config }) }), options))
      return { part: store.slices.deep.slices.it, api: store.persist }
    },
  ],
])('%s', (_, recordOf, make) => {
  test.each([undefined, 0])('hydrates from an older record, with delay %s', async (delay) => {
    const { options, saved } = disk(recordOf({ prices: [2], total: 99 }), delay)
    const { part, api } = make(cart, options)
    await api.ready()
    expect(part.getState()).toMatchObject({ prices: [2], total: 2, note: '' })
    expect(part.getInitialState()).toMatchObject({ prices: [], total: 0 })
    part.getState().add(3)
    await api.flush()
    expect(saved()).toEqual(recordOf({ prices: [2, 3], note: '' }))
  })

  test('writes nothing until something changes', async () => {
    const { options, memory } = disk(undefined, 0)
    await make(cart, options).api.ready()
    expect(memory.calls.map(({ method }) => method)).toEqual(['getItem'])
  })

  test('replays early updaters on the stored data, with defaults and derived values', async () => {
    const { options, saved } = disk(recordOf({ prices: [2] }), 0)
    const { part, api } = make(cart, options)
    part.getState().add(3)
    part.setState((s) => ({ note: `${s.note}${s.total}` }))
    await api.flush()
    expect(saved()).toEqual(recordOf({ prices: [2, 3], note: '5' }))
  })

  test('applies an early set whole, or drops it whole', async () => {
    const { options } = disk(recordOf({ prices: [2], note: 'old' }), 0)
    const onError = vi.fn()
    const { part, api } = make(cart, { ...options, onError })
    part.setState({ prices: [7], note: 'new' })
    await api.ready()
    expect(part.getState()).toMatchObject({ prices: [7], note: 'new', total: 7 })
    await api.flush()

    const next = make(cart, { ...options, onError })
    next.part.setState({ prices: [...next.part.getState().prices, 8] })
    await next.api.ready()
    expect(next.part.getState()).toMatchObject({ prices: [7], note: 'new' })
    expect(onError).toHaveBeenCalledOnce()
  })

  test('keeps a single value', async () => {
    const { options, saved } = disk(recordOf([1]), 0)
    const { part, api } = make(slice([]).reducers({ push: (all, n) => [...all, n] }), options)
    part.actions.push(2)
    await api.flush()
    expect(saved()).toEqual(recordOf([1, 2]))
  })

  test('a task saved in mid-flight comes back idle, with its data', async () => {
    const { options } = disk()
    const { run } = make(search, options).part.getState()
    await run(new Set(['tea']))
    run(never)
    const { part } = make(search, options)
    expect(part.getState()).toMatchObject({ status: 'idle', data: new Set(['tea']) })
    expect(await part.getState().run(2)).toBe(2)
  })

  test("a task's error does not stop the save, leak into it or come back", async () => {
    const { options, memory } = disk()
    const onError = vi.fn()
    const error = Object.assign(new Error('offline'), { token: 'secret' })
    error.request = { error }
    const { run } = make(search, { ...options, onError }).part.getState()
    await run(new Set(['tea']))
    await expect(run(Promise.reject(error))).rejects.toBe(error)
    expect(onError).not.toHaveBeenCalled()
    expect(memory.items.get('app')).not.toContain('secret')
    const { status, data, error: restored } = make(search, options).part.getState()
    expect([status, data, restored]).toEqual(['idle', new Set(['tea']), undefined])
  })

  test('a stored error does not come back beside another status', () => {
    const { options } = disk(recordOf({ status: 'success', data: 1, error: 'Error: offline' }))
    const { part } = make(search, options)
    expect(part.getState()).toMatchObject({ status: 'success', data: 1, error: undefined })
  })

  test.each([undefined, 0])(
    "one user's run does not land in the next user's record, with delay %s",
    async (delay) => {
      const { options, memory } = disk(undefined, delay)
      const { part, api } = make(search, options)
      await api.ready()
      let answer
      const result = part.getState().run(new Promise((resolve) => (answer = resolve)))
      api.setOptions({ name: 'next user' })
      await api.rehydrate()
      expect(part.getState().status).toBe('idle')
      answer('private')
      expect(await result).toBeUndefined()
      await api.flush()
      expect(memory.items.has('next user')).toBe(false)
      expect(await part.getState().run('own')).toBe('own')
    },
  )

  test('a run goes on when the same record is read again', async () => {
    const { part, api } = make(search, disk(recordOf({ status: 'success', data: 1 })).options)
    const result = part.getState().run(Promise.resolve(2))
    await api.rehydrate()
    expect(await result).toBe(2)
  })

  test('a run that starts before hydration goes on, and its data wins', async () => {
    const { options } = disk(recordOf({ status: 'success', data: ['old'] }), 0)
    const slow = make(search, options)
    const quick = make(search, { ...options, skipHydration: true })
    const result = slow.part.getState().run(slow.api.ready().then(() => slow.part.getState()))
    expect(await result).toMatchObject({ status: 'pending', data: ['old'] })
    await quick.part.getState().run(['new'])
    await quick.api.rehydrate()
    expect(quick.part.getState()).toMatchObject({ status: 'success', data: ['new'] })
  })
})

describe.each([undefined, 0])('a stored value of the wrong shape, with delay %s', (delay) => {
  test.each([
    ['a slice', cart, 'oops'],
    ['a slice stored as null', cart, null],
    ['a task', search, [1]],
    ['a plain config function', () => ({ open: false }), 'oops'],
    ['a list', slice([]), { 0: 'tea' }],
  ])('for %s is reported and backed up, and the other slices load', async (_, config, stored) => {
    const { options, memory, saved } = disk({ deep: { it: stored }, cart: { prices: [1] } }, delay)
    const record = memory.items.get('app')
    const onError = vi.fn()
    const app = slices({ deep: slices({ it: config }), cart })
    const store = createStore(persist(app, { ...options, onError }))
    store.getState().cart.add(2)
    await store.persist.flush()
    expect(store.getState().deep.it).toBe(store.getInitialState().deep.it)
    expect(saved().cart.prices).toEqual([1, 2])
    expect(await store.persist.getBackups()).toEqual([record])
    expect(onError.mock.calls).toEqual([[expect.objectContaining({ code: 'corrupt' })]])
    expect(onError.mock.calls[0][0].message).toMatch(/"app".*"it"/)
  })

  test('is backed up before a listener that answers the hydration writes', async () => {
    const { options, memory } = disk({ a: 'oops', b: { prices: [1] } }, delay)
    const record = memory.items.get('app')
    const store = createStore(
      persist(slices({ a: cart, b: cart }), { ...options, skipHydration: true, onError() {} }),
    )
    store.subscribe(({ b }) => b.note || b.write('seen'))
    await store.persist.rehydrate()
    await store.persist.flush()
    expect(await store.persist.getBackups()).toEqual([record])
  })
})

test('partialize can read derived values', () => {
  const { options, saved } = disk()
  const notes = slice({ all: ['a'] }).derive({
    filled: (state) => state.all.filter(Boolean),
    first: (state, count) => state.all.slice(0, count),
  })
  const partialize = (state) => ({ all: state.filled, head: state.first(1) })
  createStore(persist(notes, { ...options, partialize })).setState({ all: ['b', '', 'c'] })
  expect(saved()).toEqual({ all: ['b', 'c'], head: ['b'] })
})

test('a slice is left out of a persisted store by its name', () => {
  const { options, saved } = disk()
  const partialize = ({ search, ...rest }) => rest
  createStore(persist(slices({ cart, search }), { ...options, partialize }))
    .getState()
    .cart.add(1)
  expect(saved()).toEqual({ cart: { prices: [1], note: '' } })
})

test('hydration leaves a slice that is not in the record as it was', async () => {
  const store = createStore(persist(slices({ a: cart, b: cart }), disk({ a: {} }, 0).options))
  await store.persist.ready()
  expect(store.getState().b).toBe(store.getInitialState().b)
})

test('a slice with its own persist saves changes from the root, and no others', () => {
  const { options, saved, memory } = disk()
  const store = createStore(slices({ a: persist(cart, options), b: cart }))
  store.getState().b.add(1)
  expect(memory.items.size).toBe(0)
  store.setState({ a: { prices: [2] } })
  expect(saved()).toEqual({ prices: [2], note: '' })
})

test('a slice with its own persist replays its share of an early batch', async () => {
  const { options } = disk({ prices: [1] }, 0)
  const store = createStore(slices({ a: persist(cart, options), b: cart }))
  batch(store, () => Object.values(store.getState()).forEach(({ add }) => add(2)))
  await store.slices.a.persist.ready()
  expect([store.getState().a.prices, store.getState().b.prices]).toEqual([[1, 2], [2]])
})

test("what a listener sets in answer to a slice's hydration is saved", async () => {
  const { options, saved } = disk({ prices: [1] }, 0)
  const part = createStore(slices({ a: persist(cart, options) })).slices.a
  part.subscribe(({ note, write }) => note || write('seen'))
  await part.persist.ready()
  await vi.waitFor(() => expect(saved().note).toBe('seen'))
})

test('the initial state is all defaults when a slice has hydrated itself', () => {
  const inner = slices({ deep: slices({ cart: persist(cart, disk({ prices: [1] }).options) }) })
  const store = createStore(persist(combine({ n: 0 }, inner), disk({ n: 5 }).options))
  store.setState({ n: 6 })
  expect(store.getState()).toMatchObject({ n: 6, deep: { cart: { total: 1 } } })
  expect(store.getInitialState()).toMatchObject({ n: 0, deep: { cart: { total: 0 } } })
  expect(store.getInitialState()).toBe(store.getInitialState())
})

test('a task that saves only its data also ends its run when the user changes', async () => {
  const partialize = ({ data }) => ({ data })
  const store = createStore(persist(search, { ...disk().options, partialize }))
  const result = store.getState().run(never)
  store.persist.setOptions({ name: 'next user' })
  await store.persist.rehydrate()
  expect(store.getState().status).toBe('idle')
  expect(await result).toBeUndefined()
})

test('an early updater of the root sees whole slices, stored or not', async () => {
  const { options } = disk({ deep: { a: { prices: [1] } } }, 0)
  const store = createStore(persist(immer(slices({ deep: slices({ a: cart, b: cart }) })), options))
  store.setState(({ deep: { a, b } }) => void b.prices.push(a.total, a.note.length))
  await store.persist.ready()
  expect(store.getState().deep.b.prices).toEqual([1, 0])
})
