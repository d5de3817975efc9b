import { createJSONStorage, migrations } from 'stapel/middleware'
import { indexedDBStorage } from 'stapel/storage'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { disk, open, record, stored } from './support'

const act = () => {}

/** A storage of records that does its own encoding, as one built on superjson does. */
const encoding = (memory) => ({
  getItem: (name) => {
    const text = memory.getItem(name)
    return text && JSON.parse(text)
  },
  setItem: (name, value) => memory.setItem(name, JSON.stringify(value)),
  removeItem: (name) => memory.removeItem(name),
})

function reload(initial, change) {
  const memory = disk()
  open(memory, initial).setState(change)
  return open(memory, initial).getState()
}

describe('partialize', () => {
  test('may return a live object that is changed in place and then copied', () => {
    const memory = disk()
    const store = open(memory, { ui: { size: 1 } }, { partialize: ({ ui }) => ui })
    for (const size of [2, 3]) {
      store.setState(({ ui }) => ({ ui: { ...Object.assign(ui, { size }) } }))
      expect(stored(memory)).toEqual({ size })
    }
  })

  test('may return an instance whose data is private', () => {
    class Note {
      #text
      constructor(text) {
        this.#text = text
      }
      toJSON() {
        return { text: this.#text }
      }
    }
    const memory = disk()
    const store = open(memory, { note: new Note('') }, { partialize: ({ note }) => note })
    for (const text of ['a', 'b']) store.setState({ note: new Note(text) })
    expect(stored(memory)).toEqual({ text: 'b' })
  })

  test.each([[null], [false], [5]])('may return %s, which is no damaged record', (nothing) => {
    const memory = disk()
    const options = { partialize: (state) => (state.remember ? state : nothing) }
    open(memory, { remember: false, n: 0 }, options).setState({ n: 1 })
    const store = open(memory, { remember: false, n: 0 }, options)
    expect([store.codes(), store.persist.hasHydrated()]).toEqual([[], true])
    expect(store.getState()).toEqual({ remember: false, n: 0 })
  })
})

describe('a storage that does its own encoding', () => {
  test('has no record when it answers with an empty string', () => {
    const memory = disk('')
    const store = open(memory, { n: 0 }, { storage: encoding(memory) })
    store.setState({ n: 1 })
    expect([store.codes(), stored(memory)]).toEqual([[], { n: 1 }])
  })

  test('gets a backup without what a failed migrate did to the record', async () => {
    const memory = disk(record({ old: 'kept' }))
    const migrate = (state) => {
      delete state.old
      throw Error('halfway')
    }
    const store = open(memory, { n: 0 }, { storage: encoding(memory), version: 1, migrate })
    store.setState({ n: 1 })
    expect(await store.persist.getBackups()).toEqual([{ state: { old: 'kept' }, version: 0 }])
  })
})

test('a getItem that parses a missing value is told to return null', () => {
  const storage = createJSONStorage(() => ({ ...disk(), getItem: () => JSON.parse('') }))
  expect(open(disk(), { n: 0 }, { storage }).errors[0].message).toMatch(/must return null/)
})

test('a browser that throws at the mention of IndexedDB leaves the store in memory', () => {
  Object.defineProperty(globalThis, 'indexedDB', {
    configurable: true,
    get() {
      throw new DOMException('blocked', 'SecurityError')
    },
  })
  onTestFinished(() => void delete globalThis.indexedDB)
  expect(indexedDBStorage()).toBeUndefined()
})

describe('after a reload', () => {
  test('a deleted entry stays deleted although its default has a function', () => {
    const byId = { a: { act, title: 'a' }, b: { act, title: 'b' } }
    expect(reload({ byId }, { byId: { b: byId.b } })).toStrictEqual({ byId: { b: byId.b } })
  })

  test('a group of actions that the record does not know yet is there', () => {
    const actions = { cart: { add: act } }
    expect(open(disk(record({ actions: {} })), { actions }).getState()).toEqual({ actions })
  })

  test('items that were moved, added or removed have the functions of their id', () => {
    const [a, b, c] = ['a', 'b', 'c'].map((id) => ({ id, render: () => id }))
    const list = [c, { id: 'new' }, a, null]
    expect(reload({ list: [a, b, c] }, { list }).list).toStrictEqual(list)
  })

  test('a Map has its functions', () => {
    const tools = new Map<string, unknown>([
      ['pen', { size: 1, act }],
      ['undo', act],
    ])
    expect(reload({ tools }, {})).toStrictEqual({ tools })
  })
})

describe('migrations', () => {
  const migrate = migrations({ 1: () => ({ n: 1 }), 2: () => ({ n: 2 }) })

  test("stop at the app's version", () => {
    const memory = disk(record({ n: 0 }))
    open(memory, { n: -1 }, { version: 1, migrate })
    expect(memory.items.get('app')).toBe(record({ n: 1 }, 1))
  })

  test("that end before the app's version leave the record as it is", () => {
    const memory = disk(record({ n: 0 }))
    const store = open(memory, { n: -1 }, { version: 3, migrate })
    expect(store.errors[0].message).toMatch('no step from version 2 to 3')
    expect(memory.items.get('app')).toBe(record({ n: 0 }))
  })
})

test('an early change is saved although a listener throws at hydration', async () => {
  const memory = disk(record({ n: 5 }))
  const store = open(memory, { n: 0 }, { skipHydration: true })
  store.setState(({ n }) => ({ n: n + 1 }))
  store.subscribe(() => {
    throw Error('listener')
  })
  await store.persist.rehydrate()
  expect([store.codes(), stored(memory)]).toEqual([['callback'], { n: 6 }])
})

describe('a switch of user', () => {
  const switchUser = (store) => {
    store.persist.setOptions({ name: 'second' })
    return store.persist.rehydrate()
  }

  test('under a custom merge leaves the keys that are not persisted', async () => {
    const options = {
      partialize: ({ list }) => ({ list }),
      merge: (saved, now) => ({ ...now, ...saved }),
    }
    const store = open(disk(record({ list: ['a'] })), { list: [], session: '' }, options)
    store.setState({ session: 'second' })
    await switchUser(store)
    expect(store.getState()).toEqual({ list: [], session: 'second' })
  })

  test('resets everything if the record has keys of its own', async () => {
    const options = {
      partialize: ({ list }) => ({ saved: list }),
      merge: (part, now) => ({ ...now, list: part?.saved ?? now.list }),
    }
    const store = open(disk(record({ saved: ['a'] })), { list: [] }, options)
    await switchUser(store)
    expect(store.getState()).toEqual({ list: [] })
  })

  test('carries nothing over when the first user began with a clear', async () => {
    const store = open(disk(), { list: [] }, { skipHydration: true })
    await store.persist.clearStorage()
    store.setState({ list: ['a'] })
    await switchUser(store)
    expect(store.getState()).toEqual({ list: [] })
  })
})

test.each([
  ['window', 'pagehide'],
  ['document', 'visibilitychange'],
])('a debounced write follows a %s that is apart from the global object', (name, type) => {
  const target = new EventTarget()
  vi.stubGlobal(name, target)
  const memory = disk()
  open(memory, { n: 0 }, { debounce: 1000 }).setState({ n: 1 })
  target.dispatchEvent(new Event(type))
  expect(memory.items.get('app')).toBe(record({ n: 1 }))
})
