import { createJSONStorage, persist, undoable } from 'stapel/middleware'
import { slices, task } from 'stapel/slices'
import { batch, createStore } from 'stapel/vanilla'
import { describe, expect, test, vi } from 'vitest'
import { disk, gate, open, record, settle, stored, writes } from './support'

const add = (note) => (state) => ({ notes: [...state.notes, note] })
const config = () => ({ notes: [] })

const ways = {
  switchTo: (api, target) => api.switchTo(target),
  'setOptions and rehydrate': (api, target) => (api.setOptions(target), api.rehydrate()),
}

describe.each([[undefined], [0]])('with delay %s', (delay) => {
  describe.each(Object.entries(ways))('%s', (_, change) => {
    describe.each([['name'], ['storage']])('to another %s', (what) => {
      async function setUp(inner = config, options = {}) {
        const first = disk(record({ notes: ['a'] }), delay)
        const second = what === 'name' ? first : disk(undefined, delay)
        const key = what === 'name' ? 'next' : 'app'
        const target =
          what === 'name' ? { name: key } : { storage: createJSONStorage(() => second) }
        const store = open(first, inner, options, undoable)
        await store.persist.ready()
        return { store, first, second, key, go: () => change(store.persist, target) }
      }

      test('saves what is pending to the old record, and loads the new one', async () => {
        const { store, first, second, key, go } = await setUp(config, { debounce: 60_000 })
        second.items.set(key, record({ notes: ['b'] }))
        store.setState(add('pending'))
        const switching = go()
        expect(store.getState().notes).not.toContain('a')
        store.setState(add('own'))
        await switching
        await store.persist.flush()
        expect([stored(first).notes, stored(second, key).notes]).toEqual([
          ['a', 'pending'],
          ['b', 'own'],
        ])
      })

      test('leaves no step to undo, also inside a batch', async () => {
        const { store, first, second, key, go } = await setUp()
        await batch(store, () => (store.setState(add('secret')), go()))
        store.history.undo()
        await store.persist.flush()
        expect([store.getState().notes, second.items.has(key)]).toEqual([[], false])
        expect(stored(first).notes).toEqual(['a', 'secret'])
      })

      test('aborts a task', async () => {
        let signal
        const load = task((_, context) => ((signal = context.signal), new Promise(() => {})))
        const { store, go } = await setUp(slices({ load }))
        store.getState().load.run()
        await go()
        expect([signal.aborted, store.getState().load.status]).toEqual([true, 'idle'])
      })

      test('does not pass on a default that was changed in place', async () => {
        const { store, go } = await setUp(() => ({ notes: [], tags: { used: [] } }))
        store.setState((state) => (state.tags.used.push('secret'), state))
        await go()
        expect(store.getState()).toEqual({ notes: [], tags: { used: [] } })
      })

      test('nor one that is large, and a constant of the module', async () => {
        const rows = Array.from({ length: 3000 }, (_, id) => ({ id, tags: [] }))
        const fresh = structuredClone(rows)
        const { store, go } = await setUp(() => ({ rows }))
        store.setState((state) => (state.rows[2999].tags.push('secret'), state))
        await go()
        expect(store.getState().rows).toEqual(fresh)
      })

      test.each([
        [9000, 0],
        [20_000, 1],
      ])('after a push to %i default rows, warns %i times', async (length, times) => {
        const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
        const { store, go } = await setUp(() => ({ rows: Array(length).fill(0) }))
        store.setState((state) => (state.rows.push('secret'), state))
        await go()
        const warnings = warn.mock.calls.filter(([text]) => text.includes('changed in place, so'))
        expect([warnings.length, store.getState().rows.length]).toEqual([times, length + times])
      })
    })
  })

  test('defaults that nest deeper than the call stack are renewed too', async () => {
    const innermost = (link) => {
      while (link.next) link = link.next
      return link
    }
    let chain = { note: '' }
    for (let depth = 0; depth < 9000; depth++) chain = { next: chain }
    const store = open(disk(undefined, delay), () => ({ chain }), { partialize: () => ({}) })
    innermost(store.getState().chain).note = 'secret'
    await store.persist.switchTo('next')
    expect(innermost(store.getState().chain).note).toBe('')
  })

  test('switchTo(null) leaves the record alone and saves nothing, until the next switch', async () => {
    const memory = disk(record({ notes: ['a'] }), delay)
    const store = open(memory, config)
    await store.persist.ready()
    await store.persist.switchTo(null)
    expect([store.getState().notes, store.persist.status()]).toEqual([[], 'ready'])
    store.setState(add('guest'))
    store.persist.setOptions({ debounce: 0 })
    await Promise.all([
      store.persist.rehydrate(),
      store.persist.flush(),
      store.persist.clearStorage(),
    ])
    expect([store.getState().notes, memory.calls.length]).toEqual([['guest'], 1])
    await store.persist.switchTo('app')
    expect(store.getState().notes).toEqual(['a'])
  })

  test('switchTo(null) ends the wait of an app that gates its screen on a hydration callback', async () => {
    const onRehydrateStorage = () => (state) => state.finish()
    const gated = (set) => ({ notes: [], isReady: false, finish: () => set({ isReady: true }) })
    const memory = disk(record({ notes: ['a'] }), delay)
    const store = open(memory, gated, {
      onRehydrateStorage,
      partialize: ({ notes }) => ({ notes }),
    })
    await store.persist.flush()
    const heard = []
    store.persist.onHydrate(() => heard.push('start'))
    store.persist.onFinishHydration(({ notes }) => heard.push(notes))
    await store.persist.switchTo(null)
    expect([store.getState().isReady, store.persist.hasHydrated()]).toEqual([true, true])
    expect([heard, stored(memory)]).toEqual([['start', []], { notes: ['a'] }])
  })

  test('a change held for hydration goes to the record that it was made for', async () => {
    const memory = disk(record({ notes: ['a'] }), delay)
    const store = open(memory, config, { skipHydration: delay === undefined })
    store.setState(add('held'))
    store.persist.switchTo('next')
    await store.persist.switchTo('app')
    expect([store.getState().notes, [...memory.items.keys()]]).toEqual([['a', 'held'], ['app']])
  })

  test("a set between setOptions and rehydrate does not reach the next user's record", async () => {
    const memory = disk(record({ notes: ['a'] }), delay)
    memory.items.set('next', record({ notes: ['b'] }))
    const store = open(memory, config)
    await store.persist.ready()
    store.persist.setOptions({ name: 'next' })
    store.setState(add('late'))
    await store.persist.rehydrate()
    await store.persist.flush()
    expect([store.getState().notes, writes(memory), store.codes()]).toEqual([
      ['b'],
      [],
      ['conflict'],
    ])
  })

  test('setOptions alone saves the state under the new name, after a copy of what was there', async () => {
    const memory = disk(record({ notes: ['a'] }), delay)
    memory.items.set('next', record({ notes: ['b'] }))
    const store = open(memory, config)
    await store.persist.ready()
    store.persist.setOptions({ name: 'next' })
    await store.setState(add('c'))
    expect(stored(memory, 'next').notes).toEqual(['a', 'c'])
    expect(await store.persist.getBackups()).toEqual([record({ notes: ['b'] })])
  })
})

test('setOptions and rehydrate save a change held for a read, and setOptions alone reports it', async () => {
  for (const rehydrates of [true, false]) {
    const memory = disk(record({ notes: ['a'] }), 0)
    const store = open(memory, config)
    store.setState(add('held'))
    const flushed = store.persist.flush().catch(({ code }) => code)
    store.persist.setOptions({ name: 'next' })
    if (rehydrates) store.persist.rehydrate()
    expect([await flushed, stored(memory).notes, store.codes()]).toEqual(
      rehydrates ? [undefined, ['a', 'held'], []] : ['conflict', ['a'], ['conflict']],
    )
  }
})

test('switchTo waits for the old write, and the new user does not', async () => {
  const memory = disk()
  const store = open(memory, config)
  const waiting = gate(memory, 'setItem')
  store.setState(add('a'))
  let done = false
  store.persist.switchTo('next').then(() => (done = true))
  await settle()
  expect([store.persist.status(), done]).toEqual(['ready', false])
  waiting[0]()
  await settle()
  expect([done, stored(memory).notes]).toEqual([true, ['a']])
})

test('a clear after switching away and back comes after the first write', async () => {
  const memory = disk()
  const store = open(memory, config)
  const waiting = gate(memory, 'setItem')
  store.setState(add('a'))
  store.persist.switchTo(null)
  store.persist.switchTo('app')
  const cleared = store.persist.clearStorage()
  await settle()
  waiting[0]()
  await cleared
  await settle()
  expect(memory.items.size).toBe(0)
})

test('a switch resets a key that only the old record had', async () => {
  const store = open(disk(record({ notes: [], token: 'A' })), config, {
    partialize: ({ notes }) => ({ notes }),
  })
  await store.persist.switchTo('next')
  expect(store.getState()).toStrictEqual({ notes: [] })
})

describe('keys that are not saved', () => {
  const login = () => ({ remember: false, token: null, act() {} })
  const partialize = ({ remember, token }) => (remember ? { remember, token } : { remember })
  const on = (memory, name, partialize = (state) => state) => ({
    name,
    storage: createJSONStorage(() => memory),
    partialize,
  })

  test("are reset by switchTo, and never reach the next user's record", async () => {
    const memory = disk()
    const store = open(memory, login, { partialize })
    const added = () => {}
    store.setState({ token: 'A', extra: 'A', added })
    await store.persist.switchTo('next')
    expect(store.getState()).toStrictEqual({ ...store.getInitialState(), added })
    store.setState({ remember: true })
    expect(stored(memory, 'next')).toEqual({ remember: true, token: null })
  })

  test('stay after setOptions and rehydrate', async () => {
    const store = open(disk(), login, { partialize })
    await store.persist.switchTo('first')
    store.setState({ token: 'A' })
    await ways['setOptions and rehydrate'](store.persist, { name: 'next' })
    expect(store.getState().token).toBe('A')
  })

  test('stay if another persist saves them, on the store or in a slice', async () => {
    const memory = disk()
    const ui = persist(
      () => ({ size: 1, draft: '' }),
      on(memory, 'ui', ({ size }) => ({ size })),
    )
    const all = (...args) => ({
      theme: 'light',
      notes: [],
      ...slices({ deep: slices({ ui }) })(...args),
    })
    const device = persist(
      all,
      on(memory, 'device', ({ theme, notes }) => ({ t: theme, notes })),
    )
    const store = open(memory, device, { partialize: ({ notes }) => ({ notes }) })
    store.setState({ theme: 'dark', notes: ['a'], deep: { ui: { size: 2, draft: 'a' } } })
    await store.persist.switchTo('next')
    expect(store.getState()).toEqual({
      theme: 'dark',
      notes: [],
      deep: { ui: { size: 2, draft: '' } },
    })
  })

  test('are reset only in the slice that switches', async () => {
    const it = persist(login, on(disk(), 'app', partialize))
    const store = createStore(slices({ it, other: config }))
    store.setState({ it: { token: 'A' }, other: { notes: ['a'] } })
    await store.slices.it.persist.switchTo(null)
    expect(store.getState()).toMatchObject({ it: { token: null }, other: { notes: ['a'] } })
  })

  test('get their defaults where persist is spread among other keys', async () => {
    const memory = disk()
    const store = createStore((...args) => ({
      ...persist(
        () => ({ theme: 'light' }),
        on(memory, 'device', ({ theme }) => ({ theme })),
      )(...args),
      ...persist(login, on(memory, 'app', partialize))(...args),
      list: [],
    }))
    const before = store.getState()
    store.setState({ theme: 'dark', token: 'A', list: ['a'] })
    await store.persist.switchTo('next')
    expect(store.getState()).toStrictEqual({ ...before, theme: 'dark' })
  })
})

test('a switch resets a store that has no storage', async () => {
  const store = createStore(persist(config, { name: 'app' }))
  store.setState(add('a'))
  await store.persist.switchTo('next')
  expect(store.getState().notes).toEqual([])
})

test.each([[undefined], [''], [{}], [{ name: undefined }], [42]])(
  'switchTo(%o) is refused, and changes nothing',
  async (target) => {
    const store = open(disk(record({ notes: ['a'] })), config)
    await expect(store.persist.switchTo(target)).rejects.toThrow(/"app".*needs a name/)
    expect(store.getState().notes).toEqual(['a'])
  },
)

test.each(Object.entries(ways))(
  '%s leaves previous names to the first record',
  async (_, change) => {
    const memory = disk(record({ notes: ['a'] }))
    memory.items.set('old', record({ notes: ['older a'] }))
    const store = open(memory, config, { previousNames: ['old'] })
    await change(store.persist, { name: 'next' })
    expect([store.getState().notes, [...memory.items.keys()]]).toEqual([[], ['app', 'old']])
  },
)

test('a set between setOptions and rehydrate gives a new user nothing of the last', async () => {
  const memory = disk(record({ notes: ['a'] }))
  const store = open(memory, config)
  store.persist.setOptions({ name: 'next' })
  store.setState({ open: true })
  expect(stored(memory, 'next').notes).toEqual(['a'])
  await store.persist.rehydrate()
  expect([store.getState().notes, memory.items.has('next')]).toEqual([[], false])
  expect(store.codes()).toEqual(['conflict'])
})

test('the status is told when setOptions leaves a record that could not be written', () => {
  const memory = disk()
  const store = open(memory, config)
  memory.fault = ({ method }) => method === 'setItem' && Error('no')
  const status = store.persist[Symbol.for('stapel.persist')]
  const seen = []
  status.subscribe(() => seen.push(status.read().saving))
  store.setState(add('a'))
  expect(seen.at(-1)).toBe('error')
  store.persist.setOptions({ name: 'next' })
  expect(seen.at(-1)).toBe('saved')
})

test('a store that had no storage keeps a set between setOptions and rehydrate', async () => {
  const memory = disk()
  const store = open(memory, config, { storage: undefined })
  store.persist.setOptions({ storage: createJSONStorage(() => memory) })
  store.setState(add('a'))
  await store.persist.rehydrate()
  expect([stored(memory), store.codes()]).toEqual([{ notes: ['a'] }, []])
})
