import { collection } from 'stapel/collection'
import { createJSONStorage, defineMiddleware, persist, undoable } from 'stapel/middleware'
import { slice, slices } from 'stapel/slices'
import { createMemoryStorage } from 'stapel/testing'
import { describe, expect, it, vi } from 'vitest'
import { moduleOf, TOOLS } from './hot-tools'

describe.each(Object.entries(TOOLS))('under %s', (_, startTool) => {
  it('carries the data onto the new shape, with the new actions', () => {
    const run = startTool()
    const [old] = run(
      moduleOf((set) => ({
        n: 0,
        title: 'old',
        gone: 0,
        tags: '',
        pages: new Map(),
        look: { theme: 'light' },
        rows: {},
        add: () => set(({ n }) => ({ n: n + 1 })),
      })),
    )
    old.getState().pages.set('/', 'Home')
    old.setState({
      n: 5,
      gone: 1,
      tags: 'a,b',
      look: { theme: 'dark' },
      rows: { a: 1 },
      extra: true,
    })
    const [store] = run(
      moduleOf((set) => ({
        n: 0,
        title: 'new',
        tags: [],
        pages: new Map(),
        look: { theme: 'light', size: 1 },
        rows: {},
        add: () => set(({ n }) => ({ n: n + 10 })),
      })),
    )
    store.getState().add()
    expect(store.getState()).toEqual({
      n: 15,
      title: 'new',
      tags: [],
      pages: new Map([['/', 'Home']]),
      look: { theme: 'dark', size: 1 },
      rows: { a: 1 },
      extra: true,
      add: expect.any(Function),
    })
  })

  it.each([
    [{}, { a: 1 }],
    [new Map(), new Map([['a', 1]])],
  ])('carries the rows of %o into a default that is now a collection', (empty, rows) => {
    const run = startTool()
    run(moduleOf(() => ({ rows: empty })))[0].setState({ rows })
    const [store] = run(moduleOf(() => ({ rows: collection() })))
    expect([...store.getState().rows.with('b', 2).values()]).toEqual([1, 2])
  })

  it.each([
    ['a list', (items) => items],
    ['a Map', (items) => new Map(items.map((item) => [item.id, item]))],
    ['a collection', (items) => collection(items.map((item) => [item.id, item]))],
  ])('gives the default items of %s their new actions', (_, hold) => {
    const run = startTool()
    const app = (by) => (set) => ({
      n: 0,
      tools: hold(['pen', 'gone'].map((id) => ({ id, on: false, use: () => set({ n: by }) }))),
    })
    const [old] = run(moduleOf(app(1)))
    const [pen] = old.getState().tools.values()
    old.setState({ tools: hold([{ id: 'own' }, { ...pen, on: true }]) })
    const [store] = run(moduleOf(app(10)))
    const tools = [...store.getState().tools.values()]
    tools[1].use()
    expect(tools).toEqual([{ id: 'own' }, { id: 'pen', on: true, use: expect.any(Function) }])
    expect(store.getState().n).toBe(10)
  })

  it('keeps the data when an edit adds persist, gives a saved object a key, and removes persist', () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {})
    const run = startTool()
    const memory = createMemoryStorage()
    const saved = (look) =>
      persist(() => ({ look }), { name: 'app', storage: createJSONStorage(() => memory) })
    run(moduleOf(() => ({ look: { size: 0 } })))[0].setState({ look: { size: 1 } })
    run(moduleOf(saved({ size: 0 })))[0].setState(({ look }) => ({ look: { size: look.size + 1 } }))
    const look = { size: 0, tags: [] }
    for (const config of [saved(look), () => ({ look })])
      expect(run(moduleOf(config))[0].getState()).toEqual({ look: { size: 2, tags: [] } })
  })

  it('keeps the data of a store with no name when another is written above it', () => {
    const run = startTool()
    const draft = () => ({ text: '' })
    run(moduleOf(draft))[0].setState({ text: 'a' })
    const stores = run(moduleOf(() => ({ open: false }), draft))
    expect(stores.map((store) => store.getState())).toEqual([{ open: false }, { text: 'a' }])
  })

  describe('with unnamed stores that share a key', () => {
    const todos = () => ({ todos: [], page: 0 })
    const users = () => ({ users: [], page: 0 })

    it.each([
      ['writes one above', [todos], [users, todos]],
      ['removes the one above', [users, todos], [todos]],
      ['swaps them', [users, todos], [todos, users]],
    ])('keeps the data of each when an edit %s', (_, before, after) => {
      const run = startTool()
      run(moduleOf(...before))[before.indexOf(todos)].setState({ todos: ['a'], page: 2 })
      const stores = run(moduleOf(...after))
      expect(stores[after.indexOf(todos)].getState()).toEqual({ todos: ['a'], page: 2 })
    })
  })

  it('keeps the data when one edit adds both a name and a key', () => {
    const run = startTool()
    const storage = createJSONStorage(() => createMemoryStorage())
    run(moduleOf(() => ({ n: 0 })))[0].setState({ n: 1 })
    const [store] = run(moduleOf(persist(() => ({ n: 0, m: 0 }), { name: 'app', storage })))
    expect(store.getState()).toEqual({ n: 1, m: 0 })
  })

  it('keeps the identity of an object that the app put in place of a default', () => {
    const run = startTool()
    const themes = { light: { ink: 'black', pad: {} }, dark: { ink: 'white', pad: {} } }
    const module = moduleOf(() => ({ theme: themes.light, items: [], picked: { id: 0 } }))
    const item = { id: 1 }
    run(module)[0].setState({ theme: themes.dark, items: [item], picked: item })
    const { theme, items, picked } = run(module)[0].getState()
    expect(theme).toBe(themes.dark)
    expect(items.indexOf(picked)).toBe(0)
  })

  it('has data where an edit puts it in place of a derived value', () => {
    const run = startTool()
    run(moduleOf(slice({ n: 0 }).derive({ total: (s) => s.n })))[0].setState({ n: 1 })
    const [store] = run(moduleOf(() => ({ n: 0, total: 0 })))
    expect(Object.keys(store.getState())).toEqual(['n', 'total'])
  })

  it('gives an empty default that an edit fills only data of that kind', () => {
    const run = startTool()
    run(moduleOf(() => ({ picked: null, user: null })))[0].setState({ picked: 'a', user: 'ada' })
    const [store] = run(moduleOf(() => ({ picked: [], user: '' })))
    expect(store.getState()).toEqual({ picked: [], user: 'ada' })
  })

  it('gives a state that is an instance of a class its new actions', () => {
    const run = startTool()
    const module = (by) =>
      moduleOf((set, get) => {
        class Counter {
          n = 0
          add = () => set({ n: get().n + by })
        }
        return new Counter()
      })
    const counts = [1, 10, 100].map((by) => {
      const [store] = run(module(by))
      store.getState().add()
      return store.getState().n
    })
    expect(counts).toEqual([1, 11, 111])
  })

  it('carries a slice, whose derived values are the new ones', () => {
    const run = startTool()
    const app = (factor) =>
      slices({ part: slice({ n: 0 }).derive({ scaled: (s) => s.n * factor }) })
    run(moduleOf(app(2)))[0].slices.part.setState({ n: 3 })
    expect(run(moduleOf(app(10)))[0].getState().part.scaled).toBe(30)
  })

  it('keeps each store of a file apart, and releases the old ones, over three edits', () => {
    const run = startTool()
    let open = 0
    const connected = defineMiddleware(() => ({ start: () => (open++, () => void open--) }))
    const module = moduleOf(...[1, 2, 3].map((n) => connected(() => n)))
    let stores = run(module)
    for (let edit = 0; edit < 3; edit++) {
      stores.forEach((store) => store.setState((n) => n * 10))
      stores = run(module)
    }
    expect([open, ...stores.map((store) => store.getState())]).toEqual([3, 1000, 2000, 3000])
    run(moduleOf(connected(() => 1)))
    expect(open).toBe(1)
  })

  it('keeps the data of several files through an edit that makes them all throw', () => {
    const files = [{ left: 0 }, { right: 0 }].map((defaults) => ({
      run: startTool(),
      module: moduleOf(() => defaults),
    }))
    files[0].run(files[0].module)[0].setState({ left: 1 })
    files[1].run(files[1].module)[0].setState({ right: 2 })
    for (const { run } of files) expect(() => run(() => JSON.parse('{'))).toThrow()
    const states = files.reverse().map(({ run, module }) => run(module)[0].getState())
    expect(states).toEqual([{ right: 2 }, { left: 1 }])
  })

  it('keeps the data when the edit that mends a file adds a key', () => {
    const run = startTool()
    run(moduleOf(() => ({ draft: '' })))[0].setState({ draft: 'a' })
    expect(() => run(() => JSON.parse('{'))).toThrow()
    const [store] = run(moduleOf(() => ({ draft: '', sent: false })))
    expect(store.getState()).toEqual({ draft: 'a', sent: false })
  })

  it('keeps the undo steps, and is none itself', () => {
    const run = startTool()
    const module = (step) =>
      moduleOf(undoable((set) => ({ n: 0, add: () => set(({ n }) => ({ n: n + step })) })))
    const [old] = run(module(1))
    old.getState().add()
    old.getState().add()
    const [store] = run(module(10))
    store.history.undo()
    store.getState().add()
    expect(store.getState().n).toBe(11)
  })

  describe.each([undefined, 2])('with a storage whose delay is %s', (delay) => {
    function setUp() {
      const run = startTool()
      const memory = createMemoryStorage({ delay })
      const storage = createJSONStorage(() => memory)
      const load = async (options?, whileFetching?) => {
        const partialize = ({ list }) => ({ list })
        const config = undoable(() => ({ list: [], draft: '' }))
        const [store] = run(
          moduleOf(
            persist(config, { name: 'app', storage, partialize, debounce: 60_000, ...options }),
          ),
          whileFetching,
        )
        await store.persist.ready()
        return store
      }
      return { load, stored: (name = 'app') => JSON.parse(memory.items.get(name) ?? '{}').state }
    }

    it('loses neither a debounced change nor what is not saved, and gives no warning', async () => {
      const warn = vi.spyOn(console, 'warn')
      const { load, stored } = setUp()
      ;(await load()).setState({ list: ['a'], draft: 'typing' })
      const store = await load()
      await vi.waitFor(() => expect(store.getState()).toEqual({ list: ['a'], draft: 'typing' }))
      store.setState(({ list }) => ({ list: [...list, 'b'] }))
      await store.persist.flush()
      expect([stored(), warn.mock.calls]).toEqual([{ list: ['a', 'b'] }, []])
    })

    it('counts a change once that is made while the new code is fetched', async () => {
      const warn = vi.spyOn(console, 'warn')
      const { load, stored } = setUp()
      const append = (store, item) => store.setState(({ list }) => ({ list: [...list, item] }))
      const old = await load()
      const store = await load({}, () => append(old, 'a'))
      append(store, 'b')
      await store.persist.flush()
      expect([store.getState().list, stored().list]).toEqual([
        ['a', 'b'],
        ['a', 'b'],
      ])
      expect(warn.mock.calls).toEqual([])
    })

    it.each(['user-1', null])('keeps the state and undo after switchTo(%s)', async (name) => {
      const { load, stored } = setUp()
      const old = await load()
      old.setState({ list: ['of a guest'] })
      await old.persist.switchTo(name)
      old.setState({ list: ['a'] })
      old.setState({ list: ['a', 'b'] })
      await load()
      const store = await load()
      expect(store.getState().list).toEqual(['a', 'b'])
      store.history.undo()
      await store.persist.flush()
      expect([store.getState().list, stored().list]).toEqual([['a'], ['of a guest']])
    })

    it('shows what a new migration makes of the saved data', async () => {
      const { load } = setUp()
      ;(await load()).setState({ list: ['a'] })
      const store = await load({
        version: 1,
        migrate: ({ list }) => ({ list: list.map((text) => ({ text })) }),
      })
      await vi.waitFor(() => expect(store.getState().list).toEqual([{ text: 'a' }]))
    })

    it('stays with the record of the user who is signed in', async () => {
      const { load, stored } = setUp()
      const old = await load()
      await old.persist.switchTo('user-1')
      old.setState({ list: ['private'] })
      const store = await load()
      await vi.waitFor(() =>
        expect([store.persist.getOptions().name, store.persist.hasHydrated()]).toEqual([
          'user-1',
          true,
        ]),
      )
      store.setState(({ list }) => ({ list: [...list, 'more'] }))
      await store.persist.flush()
      expect([stored('user-1'), stored()?.list ?? []]).toEqual([{ list: ['private', 'more'] }, []])
    })
  })
})

it('does nothing without a hot context', () => {
  const run = (module) => module(undefined)
  const module = moduleOf(() => 0)
  run(module)[0].setState(1)
  expect(run(module)[0].getState()).toBe(0)
})

it('does nothing in production', () => {
  vi.stubEnv('NODE_ENV', 'production')
  const run = TOOLS.Vite()
  const module = moduleOf(() => 0)
  run(module)[0].setState(1)
  expect(run(module)[0].getState()).toBe(0)
})
