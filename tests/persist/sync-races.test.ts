import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { createWorld, settle } from './sync-world'

const increment = ({ n }) => ({ n: n + 1 })
const codesIn = (world) => world.tabs.flatMap(({ errors }) => errors.map(({ code }) => code))

/** Tabs that have met. */
async function opened(count, build, options?, kind = 'local') {
  const world = createWorld({ kind })
  const tabs = Array.from({ length: count }, () => world.open(build, options))
  await world.rest()
  return { world, tabs, stores: tabs.map(({ store }) => store) }
}

/** Lets the tabs come to rest, and returns the state that they and the storage agree on. */
async function agreed(world) {
  await world.rest()
  for (const { store } of world.active()) {
    expect(JSON.parse(JSON.stringify(store.getState()))).toEqual(world.stored())
  }
  return world.stored()
}

/** Makes one update in each of two tabs, before either hears of the other's. */
async function race(build, first, second = first, options?) {
  const { world, stores } = await opened(2, build, options)
  stores[0].setState(first)
  await world.wait(5)
  stores[1].setState(second)
  return { state: await agreed(world), codes: codesIn(world), stores }
}

describe('two changes made at once', () => {
  test('are merged without running an updater again where they touch different values', async () => {
    let calls = 0
    const add = ({ list }) => ({ list: [...list, { id: ++calls }] })
    const { state, codes } = await race({ list: [] }, add)
    expect([state.list.length, calls, codes]).toEqual([2, 2, []])
  })

  test('keep the ids that an updater made up, although it is run again for a counter', async () => {
    let serial = 0
    const add = ({ list, byId, n }) => {
      const id = `id${++serial}`
      return { list: [...list, { id }], byId: { ...byId, [id]: true }, n: n + 1 }
    }
    const { state, codes } = await race({ list: [], byId: {}, n: 0 }, add)
    expect(state.list.map(({ id }) => id).sort()).toEqual(['id1', 'id2'])
    expect([state.byId, state.n, codes]).toEqual([{ id1: true, id2: true }, 2, []])
  })

  test('get different ids where those come from the state', async () => {
    const add =
      (text) =>
      ({ next, order, byId }) => ({
        next: next + 1,
        order: [...order, next],
        byId: { ...byId, [next]: { text } },
      })
    const { state, codes } = await race({ next: 1, order: [], byId: {} }, add('a'), add('b'))
    expect([state.order, codes]).toEqual([[1, 2], []])
    expect(state.order.map((id) => state.byId[id].text).sort()).toEqual(['a', 'b'])
  })

  test('do not both take the last in stock', async () => {
    const buy = (who) => (s) => (s.stock ? { stock: s.stock - 1, sold: [...s.sold, who] } : s)
    const { state, codes } = await race({ stock: 1, sold: [] }, buy('a'), buy('b'))
    expect([state.stock, state.sold.length]).toEqual([0, 1])
    expect(codes).toContain('conflict')
  })

  test.each([
    ['twice if the updater always adds it', ({ tags }) => ({ tags: [...tags, 'x'] }), ['x', 'x']],
    ['once if the updater checks', (s) => (s.tags.length ? s : { tags: ['x'] }), ['x']],
  ])('add one tag %s', async (_, update, tags) => {
    expect(await race({ tags: [] }, update)).toMatchObject({ state: { tags }, codes: [] })
  })

  test.each([
    ['plain values', { title: 'first' }, { title: 'later' }],
    ['updaters that ignore the state', () => ({ title: 'first' }), () => ({ title: 'later' })],
  ])('to one value by %s end with the later, and a conflict', async (_, first, second) => {
    const { state, codes } = await race({ title: '' }, first, second)
    expect(state).toEqual({ title: 'later' })
    expect(new Set(codes)).toEqual(new Set(['conflict']))
  })

  test('to the same text are no conflict, but to the same number may have been two steps', async () => {
    expect((await race({ theme: '' }, { theme: 'dark' })).codes).toEqual([])
    expect((await race({ n: 5 }, { n: 6 })).codes).toContain('conflict')
  })

  test('are both kept if a reset can come before an increment', async () => {
    expect((await race({ n: 5 }, { n: 0 }, increment)).state).toEqual({ n: 1 })
  })

  test('are a conflict if one removes what the other edits', async () => {
    const edit = ({ list }) => ({ list: list.map((item) => ({ ...item, done: true })) })
    const { codes } = await race({ list: [{ id: 1 }] }, edit, { list: [] })
    expect(codes).toContain('conflict')
  })

  test('see the unsaved keys of their own moment', async () => {
    const partialize = ({ n }) => ({ n })
    const { world, stores } = await opened(2, { n: 0, step: 1 }, { partialize })
    for (const [index, store] of stores.entries()) {
      store.setState({ step: 10 ** (index + 1) })
      store.setState(({ n, step }) => ({ n: n + step }))
      store.setState({ step: 0 })
    }
    await world.rest()
    expect(stores.map((store) => store.getState())).toEqual(Array(2).fill({ n: 110, step: 0 }))
  })

  test('are both kept if the updater changes data in place', async () => {
    const push = (state) => (state.list.push({ n: state.n }), { list: state.list, n: state.n + 1 })
    const { state } = await race((_, persisted) => persisted(() => ({ list: [], n: 0 })), push)
    expect(state).toEqual({ list: [{ n: 0 }, { n: 1 }], n: 2 })
  })

  test('fall back on the merge if an updater throws when it is run again', async () => {
    const once = ({ n }) => (n ? expect.unreachable() : { n: 1 })
    const { state, codes } = await race({ n: 0 }, once)
    expect(state).toEqual({ n: 1 })
    expect(codes).toContain('conflict')
  })

  test.each([
    ['a schema', (schema) => schema],
    ['an asynchronous schema', (schema) => schema.refine(async () => true)],
  ])('pass through %s that transforms', async (_, finish) => {
    const schema = finish(
      z.object({ n: z.number(), home: z.string().transform((t) => new URL(t)) }),
    )
    const move = (s) => ({ n: s.n + 1, home: new URL('app:b') })
    const initial = { n: 0, home: new URL('app:a') }
    const { state, codes, stores } = await race(initial, move, increment, { schema })
    expect([state, codes]).toEqual([{ n: 2, home: 'app:b' }, []])
    expect(stores[1].getState().home).toBeInstanceOf(URL)
  })
})

test.each(['local', 'custom', 'slow'])(
  'three tabs that count to 100 before they have even met end at 300, on a %s storage',
  async (kind) => {
    const world = createWorld({ kind })
    const tabs = [0, 1, 2].map(() => world.open({ n: 0 }))
    for (let n = 0; n < 100; n++) {
      for (const { store } of tabs) store.setState(increment)
      await settle()
    }
    expect([await agreed(world), codesIn(world)]).toEqual([{ n: 300 }, []])
  },
)

test.each([0, 1])(
  'the tab that stays replays for both, if tab %i vanishes in a race',
  async (gone) => {
    const { world, tabs, stores } = await opened(2, { n: 0 })
    for (const store of stores) store.setState(increment)
    await world.stop(tabs[gone], 'closed', true)
    expect([await agreed(world), codesIn(world)]).toEqual([{ n: 2 }, []])
  },
)

test('tabs that all close at once leave their unsaved changes merged in the storage', async () => {
  const { world, tabs } = await opened(2, { list: [] }, { debounce: 1000 })
  tabs.forEach(({ store }, id) => store.setState(({ list }) => ({ list: [...list, { id }] })))
  for (const tab of tabs) {
    tab.copy = new Map(world.items)
    await world.stop(tab, 'closed')
  }
  expect(world.stored()).toEqual({ list: [{ id: 0 }, { id: 1 }] })
})

test.each([
  ['one view of the storage', true],
  ['a third tab', false],
])('two tabs that count and close at once both count, through %s', async (_, seesWrite) => {
  const { world, tabs } = await opened(seesWrite ? 2 : 3, { n: 0 }, { debounce: 1000 })
  for (const { store } of tabs.slice(0, 2)) store.setState(increment)
  for (const tab of tabs.slice(0, 2)) {
    if (seesWrite) tab.copy = new Map(world.items)
    await world.stop(tab, 'closed')
  }
  expect([await agreed(world), codesIn(world)]).toEqual([{ n: 2 }, []])
})

test('a change that a timer makes after pagehide is handed on', async () => {
  const { world, tabs } = await opened(2, { n: 0 }, { debounce: 1000 })
  tabs[0].window.fire('pagehide')
  for (const { store } of tabs) store.setState(increment)
  await settle()
  await world.stop(tabs[0], 'closed', true)
  expect([await agreed(world), codesIn(world)]).toEqual([{ n: 2 }, []])
})

test('a tab whose write is slow answers a newcomer before it ends, as it may close first', async () => {
  const { world, tabs } = await opened(2, { n: 0 }, undefined, 'slow')
  const [slow, other] = tabs
  slow.store.setState(increment)
  await world.rest()
  await world.stop(other, 'cached')
  slow.store.setState(increment)
  await settle()
  const write = slow.queue('calls').splice(0)
  await world.resume(other)
  await world.drain()
  expect([other.store.getState(), world.stored()]).toEqual([{ n: 2 }, { n: 1 }])
  slow.queue('calls').push(...write)
  expect(await agreed(world)).toEqual({ n: 2 })
})

test('two tabs that close in a race of other updaters leave a conflict, and no made-up sum', async () => {
  const { world, tabs } = await opened(3, { n: 3 })
  for (const tab of tabs.slice(1)) {
    tab.store.setState(({ n }) => ({ n: n * 2 }))
    await world.stop(tab, 'closed')
  }
  expect([await agreed(world), codesIn(world)]).toEqual([{ n: 6 }, ['conflict']])
})

test.each(['stays', 'has closed'])(
  'a tab that has missed messages without knowing it loses nothing of a tab that %s',
  async (fate) => {
    const { world, tabs, stores } = await opened(2, { list: [] })
    const add = (store, id) => store.setState(({ list }) => ({ list: [...list, { id }] }))
    add(stores[1], 'unheard')
    await settle()
    tabs[0].queues.delete(tabs[1])
    add(stores[1], 'heard')
    if (fate === 'has closed') await world.stop(tabs[1], 'closed', true)
    await world.drain()
    add(stores[0], 'own')
    const { list } = await agreed(world)
    expect(list.map(({ id }) => id).sort()).toEqual(['heard', 'own', 'unheard'])
  },
)

test('a tab that wakes keeps the outcome of races among tabs that came and went meanwhile', async () => {
  const { world, tabs } = await opened(1, { n: 1 })
  await world.stop(tabs[0], 'frozen', true)
  const visitors = [0, 1].map(() => world.open({ n: 1 }))
  for (let round = 0; round < 5; round++) {
    for (const { store } of visitors) store.setState(({ n }) => ({ n: n * 2 }))
    await world.rest()
  }
  for (const tab of visitors) await world.stop(tab, 'closed')
  await world.resume(tabs[0])
  expect([await agreed(world), codesIn(world)]).toEqual([{ n: 1024 }, []])
})

test.each([
  ['one tab', 2, [0]],
  ['one tab of three', 3, [0]],
  ['both tabs', 2, [0, 1]],
  ['two tabs of three', 3, [0, 1]],
])(
  'each change counts once if the messages of %s come long after the writes',
  async (_, count, late) => {
    const { world, tabs, stores } = await opened(count, { n: 0, tags: [] })
    const held = tabs.flatMap((tab) =>
      late.map((index) => {
        const [queue, messages] = [tab.queue(tabs[index]), []]
        queue.push = (message) => messages.push(message)
        return () => delete queue.push && queue.push(...messages)
      }),
    )
    const tags = []
    for (let round = 0; round < 3; round++) {
      for (const [index, store] of stores.entries()) {
        const tag = `${round}${index}`
        tags.push(tag)
        store.setState((state) => ({ n: state.n + 1, tags: [...state.tags, tag] }))
        for (let ticks = 0; ticks < 20; ticks++) await world.drain().then(() => world.wait(250))
      }
    }
    for (const release of held) release()
    const state = await agreed(world)
    expect([state.n, state.tags.sort(), codesIn(world)]).toEqual([tags.length, tags, []])
  },
)

test('a race of two tabs that both freeze is a conflict, which they mend when they wake', async () => {
  const { world, tabs } = await opened(3, { n: 0 })
  for (const tab of tabs.slice(1)) {
    tab.store.setState(increment)
    await world.stop(tab, 'frozen')
  }
  expect([await agreed(world), codesIn(world)]).toEqual([{ n: 1 }, ['conflict']])
  tabs[0].store.setState(increment)
  for (const tab of tabs.slice(1)) await world.resume(tab)
  expect(await agreed(world)).toEqual({ n: 3 })
})

test("an undo takes back only its own tab's step", async () => {
  const build = ({ undoable }, persisted) => persisted(undoable(() => ({ list: [] })))
  const { world, stores } = await opened(2, build)
  stores.forEach((store, id) => store.setState(({ list }) => ({ list: [...list, { id }] })))
  await world.rest()
  stores[0].history.undo()
  stores[1].setState(({ list }) => ({ list: [...list, { id: 2 }] }))
  expect(await agreed(world)).toEqual({ list: [{ id: 1 }, { id: 2 }] })
  stores[0].history.undo()
  expect(await agreed(world)).toEqual({ list: [{ id: 1 }, { id: 2 }] })
})

test('a key that one tab deletes is deleted in the other under deepMerge too', async () => {
  const options = ({ library }) => ({ merge: library.deepMerge })
  const { world, stores } = await opened(2, { byId: { a: 1, b: 2 } }, options)
  stores[0].setState({ byId: { b: 2 } })
  expect(await agreed(world)).toEqual({ byId: { b: 2 } })
})

test("values pass through the storage's replacer and reviver", async () => {
  const options = ({ library, raw }) => ({
    storage: library.createJSONStorage(() => raw, {
      replacer: (key, value) => (key === 'pattern' ? value.source : value),
      reviver: (key, value) => (key === 'pattern' ? RegExp(value) : value),
    }),
  })
  const { world, stores } = await opened(2, { filter: { pattern: /a/, n: 0 } }, options)
  const extend = ({ filter }) => ({
    filter: { ...filter, pattern: RegExp(`${filter.pattern.source}b`) },
  })
  for (const store of stores) store.setState(extend)
  await world.rest()
  for (const store of stores) expect(store.getState().filter.pattern).toEqual(/abb/)
})

describe('a page without syncTabs', () => {
  const plain = { sync: undefined }

  test('has its change taken in once, however many tabs find it', async () => {
    const { world } = await opened(3, { tags: [] })
    world.open({ tags: [] }, plain).store.setState({ tags: ['x'] })
    expect([await agreed(world), codesIn(world)]).toEqual([{ tags: ['x'] }, []])
  })

  test('has its change kept although synced tabs are racing just then', async () => {
    const initial = { n: 0, title: '' }
    const { world, stores } = await opened(2, initial)
    for (const store of stores) store.setState(increment)
    await world.drain()
    world.open(initial, plain).store.setState({ title: 'plain' })
    expect([await agreed(world), codesIn(world)]).toEqual([{ n: 2, title: 'plain' }, []])
  })

  test('has its change built on by the next edit, which the other tabs then get too', async () => {
    const { world, stores } = await opened(2, { n: 0 })
    world.open({ n: 0 }, plain).store.setState({ n: 10 })
    await world.drain()
    for (let ticks = 0; ticks < 2; ticks++) await world.wait(250)
    expect(stores.map((store) => store.getState().n)).toEqual([10, 10])
    await world.wait(5)
    for (const store of stores) store.setState(increment)
    await world.rest()
    const ends = [...stores.map((store) => store.getState()), world.stored()]
    expect([ends, codesIn(world)]).toEqual([Array(3).fill({ n: 12 }), []])
  })

  test('that empties the storage is not undone by a tab that opens', async () => {
    const { world, tabs } = await opened(1, { token: null })
    tabs[0].store.setState({ token: 'secret' })
    await world.rest()
    tabs[0].raw.removeItem('app')
    const { store } = world.open({ token: null })
    await world.rest()
    expect(store.getState()).toEqual({ token: null })
    store.setState({ n: 1 })
    expect(await agreed(world)).toEqual({ token: null, n: 1 })
  })
})

test.each(['local', 'custom', 'slow'])(
  'a sign-out under debounce reaches a tab that has only loaded the token, on a %s storage',
  async (kind) => {
    const world = createWorld({ kind })
    world.items.set('app', JSON.stringify({ state: { token: 'secret' }, version: 0 }))
    const tabs = [0, 1].map(() => world.open({ token: null }, { debounce: 1000 }))
    await world.rest()
    tabs[1].store.setState({ token: null })
    tabs[1].store.persist.clearStorage()
    await world.rest()
    expect([tabs[0].store.getState(), world.stored()]).toEqual([{ token: null }, undefined])
  },
)

test('a tab that switches user neither gives nor gets data across the two records', async () => {
  const { world, stores } = await opened(2, { notes: [] }, { debounce: 1000 })
  stores[0].setState({ notes: ['first user'] })
  stores[0].persist.switchTo('other')
  stores[0].setState({ notes: ['second user'] })
  stores[1].setState(({ notes }) => ({ notes: [...notes, 'more'] }))
  await world.rest()
  expect(world.stored('other')).toEqual({ notes: ['second user'] })
  expect(stores[0].getState()).toEqual({ notes: ['second user'] })
  expect(stores[1].getState()).toEqual({ notes: ['first user', 'more'] })
})

describe('stores of one name that share no storage', () => {
  const own = () => {
    const items = new Map()
    return { getItem: (key) => items.get(key), setItem: (key, text) => items.set(key, text) }
  }
  const stub = { getItem: () => null, setItem() {}, removeItem() {} }

  test.each([
    ['their own', own],
    ['one stub', () => stub],
  ])('exchange nothing over %s, even after equal writes', async (_, make) => {
    const world = createWorld({ kind: 'custom' })
    const { createStore, createJSONStorage, persist, syncTabs } = world.open({}).library
    // In one page, as requests are in one server.
    const stores = [0, 1, 2].map(() => {
      const options = { name: 'user', storage: createJSONStorage(make), sync: syncTabs() }
      return createStore(persist(() => ({ user: null }), options))
    })
    for (const store of stores) store.setState({ user: 'guest' })
    await world.rest()
    stores[0].setState({ user: 'ann' })
    await world.rest()
    expect(world.messages.some(({ kind }) => kind === 'claim')).toBe(true)
    expect(stores.map((store) => store.getState().user)).toEqual(['ann', 'guest', 'guest'])
  })
})

describe('what a change costs', () => {
  const rowsOf = (length) => Array.from({ length }, (_, id) => ({ id, done: false }))
  const sentFor = async (world, change) => {
    world.messages.length = 0
    change()
    await world.rest()
    return JSON.stringify(world.messages).length
  }

  test('a message holds the difference, and what did not change keeps its identity', async () => {
    const { world, stores } = await opened(2, { rows: rowsOf(2000) })
    const before = stores[1].getState().rows
    const edit = ({ rows }) => ({
      rows: [...rows.slice(1).with(7, { id: 8, done: true }), { id: -1 }],
    })
    expect(await sentFor(world, () => stores[0].setState(edit))).toBeLessThan(2000)
    expect(stores[1].getState()).toEqual(stores[0].getState())
    expect(stores[1].getState().rows[100]).toBe(before[101])
  })

  test('collections merge and replay like other data, and only changed rows are sent', async () => {
    const build = ({ collection }, persisted) =>
      persisted(() => ({ rows: collection(rowsOf(2000).map(({ id }) => [id, { n: 0 }])) }))
    const { world, stores } = await opened(2, build)
    const edit = (key) => (s) => ({
      rows: s.rows
        .with(5, increment(s.rows.get(5)))
        .with(key, { n: 0 })
        .without(key === 'a' ? 0 : 1),
    })
    const sent = await sentFor(world, () => stores.forEach((s, i) => s.setState(edit('ab'[i]))))
    const [first, second] = stores.map((store) => [...store.getState().rows])
    expect(first).toEqual(second)
    expect([first.length, new Map(first).get(5), codesIn(world)]).toEqual([2000, { n: 2 }, []])
    expect(sent).toBeLessThan(8000)
  })

  test('two tabs that never stop racing send no more per edit at the end than at first', async () => {
    const { world, stores } = await opened(2, { n: 0 })
    const sizes = []
    for (let round = 0; round < 300; round++) {
      for (const store of stores) store.setState(increment)
      await world.wait(10)
      for (let n = 0; n < 20; n++) await world.deliver()
      sizes.push(JSON.stringify(world.messages.splice(0)).length)
    }
    const sum = (list) => list.reduce((a, b) => a + b)
    expect(sum(sizes.slice(-100))).toBeLessThan(1.5 * sum(sizes.slice(0, 100)))
    expect(await agreed(world)).toEqual({ n: 600 })
  })

  test.each([
    ['many small edits', 1100, 1],
    ['a few large ones', 30, 1e6],
  ])('after %s, the first is forgotten', async (_, edits, length) => {
    const { world, stores } = await opened(1, { text: '' })
    const write = (n) => {
      const update = () => ({ text: `${n}`.padEnd(length) })
      stores[0].setState(update)
      return new WeakRef(update)
    }
    const updates = []
    for (let n = 0; n < edits; n++) {
      updates.push(write(n))
      await world.drain()
    }
    gc()
    expect([updates[0].deref(), typeof updates.at(-2).deref()]).toEqual([undefined, 'function'])
  })
})
