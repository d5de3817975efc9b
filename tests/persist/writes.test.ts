// @vitest-environment jsdom
import { undoable } from 'stapel/middleware'
import { immer } from 'stapel/middleware/immer'
import { batch } from 'stapel/vanilla'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { disk, gate, open, record, settle, stored, writes } from './support'

describe('writes', () => {
  test('go one at a time, and those in between are dropped', async () => {
    const memory = disk()
    const store = open(memory, { n: 0 })
    const waiting = gate(memory, 'setItem')
    for (const n of [1, 2, 3]) store.setState({ n })
    expect(waiting).toHaveLength(1)
    const flushed = store.persist.flush()
    waiting[0]()
    await settle()
    waiting[1]()
    await flushed
    expect(writes(memory).map(({ value }) => value)).toEqual([record({ n: 1 }), record({ n: 3 })])
  })

  test('happen for the first set after hydration or setOptions, whatever it changes', () => {
    const memory = disk(record({ n: 1 }))
    const store = open(memory, { n: 0 })
    store.setState((state) => state)
    store.setState({})
    store.persist.setOptions({ name: 'other' })
    store.setState({})
    expect(writes(memory).map(({ key }) => key)).toEqual(['app', 'other'])
  })

  test('happen once for a batch, and for an undo', () => {
    const memory = disk()
    const store = open(memory, { n: 0 }, {}, undoable)
    batch(store, () => [1, 2, 3].forEach((n) => store.setState({ n })))
    store.history.undo()
    expect(writes(memory).map(({ value }) => value)).toEqual([record({ n: 3 }), record({ n: 0 })])
  })

  test.each([[undefined], [0]])('that fail are reported and retried, delay %s', async (delay) => {
    const memory = disk(undefined, delay)
    const store = open(memory, { n: 0 })
    await store.persist.ready()
    const cause = Error('quota')
    memory.fault = () => cause
    store.setState({ n: 1 })
    await settle()
    expect(store.errors).toMatchObject([{ code: 'write', cause }])
    await expect(store.persist.flush()).rejects.toThrow(/"app" could not be saved \(quota\)/)
    memory.fault = undefined
    await store.persist.flush()
    expect(stored(memory)).toEqual({ n: 1 })
  })

  test('that fail go to the console by default, as does an onError that throws', () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {})
    const thrown = Error('oops')
    for (const onError of [undefined, vi.fn().mockThrow(thrown)]) {
      const memory = disk()
      memory.failNext('setItem')
      open(memory, { n: 0 }, { onError }).setState({ n: 1 })
    }
    expect(log.mock.calls).toMatchObject([[{ code: 'write' }], [thrown]])
  })

  test('do not loop when onError puts the failure in the state', () => {
    const memory = disk()
    const onError = () => store.setState(({ failures }) => ({ failures: failures + 1 }))
    const store = open(memory, { failures: 0 }, { onError })
    memory.fault = () => Error('quota')
    store.setState({ n: 1 })
    expect(store.getState().failures).toBe(1)
  })

  test('keep the name, code and cause of a failure in production', () => {
    vi.stubEnv('NODE_ENV', 'production')
    const memory = disk()
    const store = open(memory, { n: 0 })
    memory.failNext('setItem', 'quota')
    store.setState({ n: 1 })
    expect(store.errors).toMatchObject([
      { message: '[stapel/persist] "app" write: quota', code: 'write', cause: 'quota' },
    ])
  })
})

describe('the cost of a write', () => {
  const partialize = ({ tick: _, ...rest }) => rest
  function counted() {
    const toJSON = vi.fn(() => 'x'.repeat(20_000))
    return [toJSON, { large: { toJSON }, small: 0, tick: 0 }]
  }

  test('is nothing for a key that partialize drops', () => {
    const [toJSON, initial] = counted()
    const memory = disk()
    const store = open(memory, initial, { partialize })
    for (let tick = 1; tick <= 500; tick++) {
      store.setState({ tick: -tick })
      store.setState(() => ({ tick }))
    }
    expect([writes(memory).length, toJSON.mock.calls.length]).toEqual([1, 1])
  })

  test('is one call of partialize for each set, saved or not', () => {
    const memory = disk()
    const counted = vi.fn(partialize)
    const store = open(memory, { n: 0, tick: 0 }, { partialize: counted })
    store.setState({ n: 1 })
    counted.mockClear()
    for (const update of [{ tick: 1 }, { n: 2 }, { tick: 2 }, { n: 3 }]) store.setState(update)
    expect(counted).toHaveBeenCalledTimes(4)
    expect(writes(memory).map(({ value }) => value)).toEqual([1, 2, 3].map((n) => record({ n })))
  })

  test('is a write if a key that is not saved changes what partialize returns', () => {
    const memory = disk()
    const parts = [{ a: 1 }, { a: 1, b: 2 }, { a: 1, c: undefined }, { a: 1, d: 3 }, { a: 1 }]
    const store = open(memory, { step: -1 }, { partialize: ({ step }) => parts[step] ?? {} })
    parts.forEach((_, step) => store.setState({ step }))
    expect(writes(memory).map(({ value }) => value)).toEqual(parts.map((part) => record(part)))
  })

  test('is saved if it follows a change that onError has made', async () => {
    const memory = disk()
    const onError = () => store.setState({ n: 2 })
    const store = open(memory, { n: 0 }, { onError })
    store.setState({ n: 1 })
    store.persist.onFinishHydration(() => {
      throw Error('a listener fails')
    })
    await store.persist.rehydrate()
    expect(store.getState().n).toBe(2)
    store.setState({ n: 3 })
    expect(stored(memory)).toEqual({ n: 3 })
  })

  test('is one report if partialize throws after writes that went well', () => {
    const memory = disk()
    const failing = ({ list }) => ({ count: list.length })
    const store = open(memory, { list: [] }, { partialize: failing })
    for (const list of [[1], null, [1, 2]]) store.setState({ list })
    expect(store.errors).toMatchObject([{ code: 'write', cause: expect.any(TypeError) }])
    expect(stored(memory)).toEqual({ count: 2 })
  })

  test('is nothing for a key that partialize drops under immer', () => {
    const [toJSON, initial] = counted()
    const store = open(disk(), initial, { partialize }, immer)
    for (let round = 0; round < 10; round++) store.setState((draft) => void draft.tick++)
    expect(toJSON).toHaveBeenCalledOnce()
  })

  test('includes no write when the whole state is spread, or ttl is on', () => {
    const memory = disk()
    const store = open(memory, { list: [1], tick: 0 }, { partialize, ttl: 1000 })
    let now = 0
    vi.spyOn(Date, 'now').mockImplementation(() => ++now)
    for (let tick = 0; tick < 10; tick++) store.setState((state) => ({ ...state, tick }))
    expect(writes(memory)).toHaveLength(1)
  })

  test('does not include encoding a large key that has not changed', () => {
    const [toJSON, initial] = counted()
    const memory = disk()
    const store = open(memory, initial)
    for (const small of [1, 2, 3]) store.setState({ small })
    expect(toJSON).toHaveBeenCalledOnce()
    expect(memory.items.get('app')).toBe(record(store.getState()))
  })
})

describe('data changed in place', () => {
  const large = () => ['x'.repeat(20_000)]
  const ways = {
    'named in a plain update': (store) => store.setState({ list: store.getState().list, tick: 1 }),
    'named by an updater': (store) => store.setState(({ list }) => ({ list, n: 1 })),
    'spread by an updater': (store) => store.setState((state) => ({ ...state, tick: 1 })),
    'returned as the state itself': (store) => store.setState((state) => state),
    'followed by an empty update': (store) => store.setState({}),
    'followed by flush': (store) => store.persist.flush(),
  }

  test.each(Object.entries(ways))('is saved when %s', async (_, setAgain) => {
    const memory = disk()
    const partialize = ({ list, n }) => ({ list, n })
    const store = open(memory, { list: large(), n: 0, tick: 0 }, { partialize })
    store.setState({ n: -1 })
    store.getState().list.push('new')
    await setAgain(store)
    expect(stored(memory).list[1]).toBe('new')
  })

  test('is saved when its parent is set and partialize picks it out', () => {
    const memory = disk()
    const store = open(memory, { a: { list: large() } }, { partialize: ({ a }) => ({ ...a }) })
    store.setState({})
    store.getState().a.list.push('new')
    store.setState(({ a }) => ({ a: { ...a } }))
    expect(stored(memory).list[1]).toBe('new')
  })

  test('is saved when it left the state and came back between two writes', async () => {
    const memory = disk()
    const list = large()
    const store = open(memory, { list })
    memory.delay = 0
    store.setState({})
    store.setState({ list: [] })
    list.push('new')
    store.setState({ list })
    await settle()
    expect(stored(memory).list[1]).toBe('new')
  })

  test('is saved by the next write of any key if it is small', () => {
    const memory = disk()
    const store = open(memory, { list: [], n: 0 })
    store.setState({ n: 1 })
    store.getState().list.push('new')
    store.setState({ n: 2 })
    expect(stored(memory).list).toEqual(['new'])
  })
})

describe('clearStorage', () => {
  test('stays cleared after a write under way and one that waits', async () => {
    const memory = disk()
    const store = open(memory, { n: 0 })
    const waiting = gate(memory, 'setItem')
    store.setState({ n: 1 })
    store.setState({ n: 2 })
    const cleared = store.persist.clearStorage()
    waiting[0]()
    await cleared
    await store.persist.flush()
    expect([memory.items.size, store.getState().n]).toEqual([0, 2])
  })

  test('cancels a hydration under way, and lets later changes be saved', async () => {
    const memory = disk(record({ n: 5 }), 0)
    const store = open(memory, { n: 0 })
    await store.persist.clearStorage()
    await store.persist.ready()
    expect([store.getState().n, store.persist.hasHydrated()]).toEqual([0, false])
    store.setState({ n: 1 })
    await store.persist.flush()
    expect(stored(memory)).toEqual({ n: 1 })
  })

  test('throws a synchronous failure, and rejects with an asynchronous one', async () => {
    const memory = disk()
    const store = open(memory, { n: 0 })
    memory.fault = () => Error('locked')
    expect(store.persist.clearStorage).toThrow('locked')
    memory.delay = 0
    await expect(store.persist.clearStorage()).rejects.toThrow('locked')
    expect(store.codes()).toEqual(['clear'])
  })
})

describe('debounce', () => {
  beforeEach(() => void vi.useFakeTimers())
  afterEach(() => void vi.useRealTimers())
  function changed(options?) {
    const memory = disk()
    const store = open(memory, { n: 0 }, { debounce: 100, ...options })
    store.setState({ n: 1 })
    expect(writes(memory)).toEqual([])
    return [memory, store]
  }

  test('writes once the changes pause', () => {
    const [memory, store] = changed()
    vi.advanceTimersByTime(99)
    store.setState({ n: 2 })
    vi.advanceTimersByTime(99)
    expect(writes(memory)).toEqual([])
    vi.advanceTimersByTime(1)
    expect([stored(memory).n, vi.getTimerCount()]).toEqual([2, 0])
  })

  test.each([
    [undefined, 2],
    [250, 4],
    [Infinity, 0],
  ])('with maxWait %s writes %i times in a second of changes', (maxWait, count) => {
    const [memory, store] = changed({ maxWait })
    for (let n = 2; n < 22; n++) {
      store.setState({ n })
      vi.advanceTimersByTime(50)
    }
    expect(writes(memory)).toHaveLength(count)
  })

  test.each([
    ['pagehide', () => window],
    ['visibilitychange', () => document],
  ])('writes at once on %s', (type, target) => {
    const [memory] = changed()
    target().dispatchEvent(new Event(type))
    expect(stored(memory).n).toBe(1)
  })

  test('does not wait in a page that is hidden already', () => {
    const [memory, store] = changed()
    vi.spyOn(document, 'visibilityState', 'get').mockReturnValue('hidden')
    store.setState({ n: 2 })
    expect(stored(memory).n).toBe(2)
  })

  test('gives way to flush and to clearStorage, which leave no timer', async () => {
    const [memory, store] = changed()
    await store.persist.flush()
    expect([stored(memory).n, vi.getTimerCount()]).toEqual([1, 0])
    store.setState({ n: 2 })
    await store.persist.clearStorage()
    expect([memory.items.size, vi.getTimerCount()]).toEqual([0, 0])
  })
})
