// @vitest-environment jsdom
// For each persist row of docs/migrating.md, an ordinary program that relies on Zustand's side of it.
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { BOTH } from '../support/libraries'
import { disk, record, settle, stored } from './support'

describe.each(BOTH)('under %s', (_, library) => {
  beforeEach(() => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    vi.spyOn(console, 'warn').mockImplementation(() => {})
  })
  const open = (memory, options?, defaults = { n: 0 }) =>
    library.createStore(
      library.persist(() => defaults, {
        name: 'app',
        storage: library.createJSONStorage(() => memory),
        ...options,
      }),
    )
  async function reload(...args) {
    const store = open(...args)
    await settle()
    return store.getState()
  }

  test('a form awaits set, or chains on it, before it leaves the page', async () => {
    const memory = disk(undefined, 2)
    const store = open(memory)
    await store.persist.rehydrate()
    await store.setState({ n: 1 })
    expect(stored(memory).n).toBe(1)
    expect(await store.setState({ n: 2 }).then(() => stored(memory).n)).toBe(2)
  })

  test('a token from the address is set before hydration ends', async () => {
    const memory = disk(undefined, 0)
    open(memory).setState({ token: 'new' })
    await settle()
    expect(await reload(memory)).toMatchObject({ token: 'new' })
  })

  test('a page that never rehydrates saves a choice for one that does', async () => {
    const memory = disk()
    open(memory, { skipHydration: true }).setState({ n: 1 })
    window.dispatchEvent(new Event('pagehide'))
    expect(await reload(memory)).toEqual({ n: 1 })
  })

  test('two changes are made just before the page closes', () => {
    const sent = []
    const store = open({ getItem: () => null, setItem: async (_, text) => sent.push(text) })
    store.setState({ n: 1 })
    store.setState({ n: 2 })
    window.dispatchEvent(new Event('pagehide'))
    expect(sent.at(-1)).toBe(record({ n: 2 }))
  })

  test('a sign-out empties the storage, and the same user signs in again', () => {
    const memory = disk()
    const store = open(memory)
    store.setState({ token: 'A' })
    memory.items.clear()
    store.setState({ token: 'A' })
    expect(stored(memory).token).toBe('A')
  })

  test('a change follows clearStorage while a write is under way', async () => {
    const memory = disk(undefined, 0)
    const store = open(memory)
    await settle()
    store.setState({ n: 1 })
    store.persist.clearStorage()
    store.setState({ n: 2 })
    await settle()
    expect(await reload(memory)).toEqual({ n: 2 })
  })

  test('version is raised with no migrate, to start everyone afresh', async () => {
    const memory = disk(record({ n: 5 }))
    const store = open(memory, { version: 1 })
    expect([store.persist.hasHydrated(), store.getState()]).toEqual([true, { n: 0 }])
    store.setState({ n: 1 })
    expect(await reload(memory, { version: 1 })).toEqual({ n: 1 })
  })

  test.each([[undefined], [(state) => state]])(
    'a release is rolled back, with migrate %o',
    async (migrate) => {
      const memory = disk(record({ n: 5 }, 2))
      const store = open(memory, { version: 1, migrate })
      expect([store.persist.hasHydrated(), store.getState().n]).toEqual([true, migrate ? 5 : 0])
      store.setState({ n: 1 })
      expect(await reload(memory, { version: 1, migrate })).toEqual({ n: 1 })
    },
  )

  test.each([[undefined], ['encrypted with a lost key']])(
    'a getItem that decrypts throws for %s',
    async (text) => {
      const memory = disk(text)
      const storage = {
        ...memory,
        getItem: (key) => JSON.stringify(JSON.parse(memory.items.get(key))),
      }
      open(storage).setState({ n: 1 })
      const store = open(storage)
      expect([store.persist.hasHydrated(), store.getState()]).toEqual([true, { n: 1 }])
    },
  )

  test('a save button catches the failure of an awaited set', async () => {
    const memory = disk(undefined, 0)
    const store = open(memory)
    await settle()
    memory.failNext('setItem', Error('offline'))
    const save = async () => await store.setState({ n: 1 })
    await expect(save()).rejects.toThrow('offline')
  })

  test("a second tab's own change is saved", async () => {
    localStorage.clear()
    const [one, two] = [open(localStorage), open(localStorage)]
    one.setState({ n: 1 })
    two.setState({ n: 2 })
    expect([one.getState().n, (await reload(localStorage)).n]).toEqual([1, 2])
  })

  test('a merge of its own puts nested functions back', async () => {
    const actions = { reset() {} }
    const merge = (saved, now) => ({ ...now, ...saved, actions: now.actions })
    const state = await reload(disk(record({ n: 5, actions: {} })), { merge }, { n: 0, actions })
    expect(state).toEqual({ n: 5, actions })
  })

  test('a merge of its own makes a Date and a Set of what was saved', async () => {
    const memory = disk()
    const options = {
      partialize: ({ at, tags }) => ({ at, tags: [...tags] }),
      merge: (saved, now) => (saved ? { at: new Date(saved.at), tags: new Set(saved.tags) } : now),
    }
    const state = { at: new Date(5), tags: new Set(['a']) }
    open(memory, options, state).setState({})
    expect(await reload(memory, options)).toEqual(state)
  })

  test('version is a string, and is changed with no migrate', async () => {
    expect(await reload(disk(record({ n: 5 }, '2')), { version: '3' })).toEqual({ n: 5 })
  })

  test('a record with a __proto__ key still loads', async () => {
    expect((await reload(disk('{"state":{"__proto__":{},"n":5},"version":0}'))).n).toBe(5)
  })

  test('a server checks for store.persist before it listens', () => {
    const store = open(null, { storage: undefined })
    store.persist?.onFinishHydration(() => {})
    store.setState({ n: 1 })
    expect(store.getState()).toEqual({ n: 1 })
  })

  test('"remember me" moves the state to another storage', async () => {
    const [session, local] = [disk(), disk(record({ n: 9 }))]
    const store = open(session)
    store.setState({ n: 1 })
    store.persist.setOptions({ storage: library.createJSONStorage(() => local) })
    store.setState({ remember: true })
    await settle()
    expect(await reload(local)).toEqual({ n: 1, remember: true })
  })

  test('a workspace is opened by name, and the session that is not saved stays', async () => {
    const memory = disk()
    memory.items.set('second', record({ n: 2 }))
    const store = open(memory, { partialize: ({ n }) => ({ n }) })
    store.setState({ n: 1, session: 'A' })
    store.persist.setOptions({ name: 'second' })
    await store.persist.rehydrate()
    expect([store.getState(), stored(memory)]).toEqual([{ n: 2, session: 'A' }, { n: 1 }])
  })
})
