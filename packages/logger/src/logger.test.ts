import { format } from 'node:util'
import { batch, createStore } from '@stapel/core'
import { logger } from '@stapel/logger'
import { describe, expect, it, vi } from 'vitest'

function logged(initial, options = {}) {
  const records = []
  const store = createStore(
    logger(() => initial, { sink: (record) => records.push(record), ...options }),
  )
  return { store, records, changes: () => records.at(-1).changes }
}

/** The console's lines as a terminal would show them. */
function captureConsole() {
  const lines = []
  for (const method of ['groupCollapsed', 'log', 'groupEnd']) {
    vi.spyOn(console, method).mockImplementation((...args) =>
      lines.push(`${method} ${format(...args)}`.trim()),
    )
  }
  return lines
}

describe('the console', () => {
  it('gets one collapsed group per change, with the store, action, duration and paths', () => {
    const lines = captureConsole()
    const config = (set) => ({
      user: { name: 'a', age: 1 },
      rename: () => set({ user: { name: 'b', age: 1 } }),
    })
    createStore(logger(config, { name: 'account' }))
      .getState()
      .rename()
    expect(lines).toEqual([
      expect.stringMatching(/^groupCollapsed account · rename \(\d+\.\d\d ms\)$/),
      'log user.name: "a" → "b"',
      'groupEnd',
    ])
  })

  it('shows format codes and line breaks in names and values as text', () => {
    const lines = captureConsole()
    createStore(logger(() => ({}), { name: '%c%s' })).setState(
      { '%d\n': '%o\u001b[2J' },
      false,
      'a\nb',
    )
    expect(lines[0]).toContain('%c%s · a\\u000ab')
    expect(lines[1]).toBe('log %d\\u000a: undefined → "%o\\u001b[2J"')
  })

  it('gets nothing in production, unless enabled is true', () => {
    vi.stubEnv('NODE_ENV', 'production')
    const [off, on] = [logged({ n: 0 }), logged({ n: 0 }, { enabled: true })]
    off.store.setState({ n: 1 })
    on.store.setState({ n: 1 })
    expect([off.records.length, on.records.length]).toEqual([0, 1])
  })
})

describe('a record', () => {
  it('lists changed, added and removed paths in objects, arrays, Maps and Sets', () => {
    const { store, changes } = logged({
      list: [1, 2],
      map: new Map([['a', 1]]),
      tags: new Set([1]),
      at: new Date(1),
      gone: 1,
    })
    store.setState(
      {
        list: [1, 3, 4],
        map: new Map([['b', 2]]),
        tags: new Set([2]),
        at: new Date(1),
        fresh: undefined,
      },
      true,
    )
    expect(changes()).toEqual([
      { path: 'list.1', previous: 2, next: 3 },
      { path: 'list.2', previous: undefined, next: 4 },
      { path: 'map.b', previous: undefined, next: 2 },
      { path: 'map.a', previous: 1, next: undefined },
      { path: 'tags', previous: new Set([1]), next: new Set([2]) },
      { path: 'fresh', previous: undefined, next: undefined },
      { path: 'gone', previous: 1, next: undefined },
    ])
  })

  it('describes a primitive state', () => {
    const { store, changes } = logged(1)
    store.setState(2)
    expect(changes()).toEqual([{ path: '', previous: 1, next: 2 }])
  })

  it('times the updater, and a batch as a whole', () => {
    let now = 0
    vi.spyOn(performance, 'now').mockImplementation(() => now)
    const { store, records } = logged({ n: 0 })
    const slow = () => store.setState(() => ({ n: (now += 5) }))
    store.setState((state) => state)
    now += 100
    slow()
    batch(store, () => [slow(), slow()])
    expect(records.map(({ duration }) => duration)).toEqual([5, 10])
  })

  it('names a batch after the first action in it', () => {
    const { store, records } = logged({ n: 0, inc: () => store.setState({ n: 1 }) })
    batch(store, () => [store.getState().inc(), store.setState({ n: 2 })])
    expect(records.map(({ action }) => action)).toEqual(['inc'])
  })

  it('lists a shared object under each of its paths', () => {
    const holding = (item) => ({ list: [item], selected: item })
    const { store, changes } = logged(holding({ n: 1 }))
    store.setState(holding({ n: 2 }))
    expect(changes().map(({ path }) => path)).toEqual(['list.0.n', 'selected.n'])
  })

  it.each([
    [1, 0],
    [2, 100],
  ])('is quick with a part that has a billion paths', (leaf, listed) => {
    const tower = (n) => Array.from({ length: 30 }).reduce((part) => ({ a: part, b: part }), { n })
    const { store, changes } = logged(tower(1))
    store.setState(tower(leaf))
    expect(changes()).toHaveLength(listed)
  })

  it('copes with cycles', () => {
    const ring = (n) => {
      const node = { n }
      return Object.assign(node, { self: node })
    }
    const { store, changes } = logged({ ring: null })
    store.setState({ ring: ring(1) })
    expect(changes()[0].next).toEqual({ n: 1, self: '[circular]' })
    store.setState({ ring: ring(2) })
    expect(changes()).toEqual([{ path: 'ring.n', previous: 1, next: 2 }])
  })

  it('stays small for a large or deep state', () => {
    const rows = (v) => Array.from({ length: 100_000 }, () => ({ v }))
    const deep = (leaf) => Array.from({ length: 50_000 }).reduce((next) => ({ next }), leaf)
    const { store, records } = logged({ rows: null, deep: deep(1) })
    store.setState({ rows: rows(1) })
    store.setState({ rows: rows(2) })
    store.setState({ deep: deep(2) })
    expect(records.map(({ changes, truncated }) => [changes.length, truncated])).toEqual([
      [1, false],
      [100, true],
      [1, false],
    ])
    expect(JSON.stringify(records).length).toBeLessThan(20_000)
  })

  it('is left out when the filter says so', () => {
    const { store, records } = logged({ n: 0 }, { filter: ({ action }) => action !== 'tick' })
    store.setState({ n: 1 }, false, 'tick')
    store.setState({ n: 2 }, false, { type: 'jump' })
    expect(records).toMatchObject([{ store: 'store', action: 'jump', origin: 'program' }])
  })
})

describe('redact', () => {
  class Session {
    token = 'SECRET'
  }
  const looped = { token: 'SECRET' }
  looped.self = looped

  it.each([
    [
      'the path itself',
      'user.token',
      { user: { token: 'SECRET 1' } },
      { user: { token: 'SECRET 2' } },
    ],
    ['a parent that is added', 'user.token', { user: null }, { user: { token: 'SECRET' } }],
    ['a parent that is removed', 'user.token', { user: { token: 'SECRET' } }, { user: null }],
    ['keys below the path', 'keys', { keys: {} }, { keys: { SECRET: 1 } }],
    ['a wildcard', 'users.*.token', { users: [] }, { users: [{ token: 'SECRET' }] }],
    ['brackets', 'users[0].token', { users: [] }, { users: [{ token: 'SECRET' }] }],
    ['a key with a dot', 'hosts.a.com', { hosts: {} }, { hosts: { 'a.com': 'SECRET' } }],
    ['a Map', 'map.key', { map: null }, { map: new Map([['key', 'SECRET']]) }],
    ['a class instance', 'session.token', { session: null }, { session: new Session() }],
    ['a cycle', 'user.token', { user: null }, { user: looped }],
  ])('hides a value reached through %s', (_, path, before, after) => {
    const { store, records } = logged(before, { redact: [path] })
    store.setState(after)
    const text = format('%o', records[0].changes)
    expect(text).toContain('[redacted]')
    expect(text).not.toContain('SECRET')
    expect(format('%o', [before, store.getState()])).not.toContain('[redacted]')
  })

  it('hides a whole object that gives the path through a getter', () => {
    const { store, changes } = logged({}, { redact: ['*.password'] })
    store.setState({ server: new URL('http://ann:secret@127.0.0.1/'), at: new Date(5) })
    expect(changes().map(({ next }) => next)).toEqual(['[redacted]', new Date(5)])
  })

  it('refuses anything but a list of paths', () => {
    expect(() => logged({}, { name: 'account', redact: 'token' })).toThrow(
      /"account".*array of paths/,
    )
  })
})

it.each([
  ['a sink throws', { sink: () => JSON.parse('{') }],
  ['a sink rejects', { sink: () => Promise.reject(new Error('offline')) }],
  ['the filter throws', { filter: () => JSON.parse('{') }],
])('completes the set and reports it when %s', async (_, options) => {
  const error = vi.spyOn(console, 'error').mockImplementation(() => {})
  const { store } = logged({ n: 0 }, { name: 'cart', ...options })
  const listener = vi.fn()
  store.subscribe(listener)
  store.setState({ n: 1 })
  expect(listener).toHaveBeenCalledOnce()
  await vi.waitFor(() => expect(format(...error.mock.calls[0])).toContain('"cart"'))
})

it.each([
  [() => logger(() => ({}), 'cart'), /as an object, but got a string.*\{ name: 'cart' \}/],
  [() => logger(() => ({}), { name: 'cart', sink: console }), /sink option of "cart"/],
  [() => logger(() => ({}), { filter: ['add'] }), /filter option .* must be a function/],
  [() => createStore(logger), /without being called/],
])('explains a wrong call: %s', (call, message) => {
  expect(call).toThrow(message)
})

it('warns of an option that it does not have', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  createStore(logger(() => ({}), { name: 'account', redacted: ['token'] }))
  expect(warn).toHaveBeenCalledExactlyOnceWith(
    expect.stringMatching(/"account".*"redacted".*redact,/),
  )
})
