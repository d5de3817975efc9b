import { createJSONStorage, migrations, persist, syncTabs } from 'stapel/middleware'
import { createStore } from 'stapel/vanilla'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { disk, open, record, settle, stored, writes } from './support'

const fail = () => {
  throw Error('oops')
}
const schema = z.object({ n: z.number() })

describe.each([[undefined], [0]])('with delay %s', (delay) => {
  test.each([
    ['truncated JSON', '{"state":{"n":', {}, 'corrupt'],
    ['no record', '[1,2]', {}, 'corrupt'],
    ['a bare state', '{"n":5}', {}, 'corrupt'],
    ['a state of the wrong kind', record([1]), {}, 'corrupt'],
    ['a null state', record(null), {}, 'corrupt'],
    ['a version that is no number', record({ n: 5 }, 'two'), { migrate: fail }, 'migrate'],
    ['a damaged tag', record({ n: { $stapel: ['BigInt', 'x'] } }), {}, 'corrupt'],
    ['a failed schema', record({ n: 'five' }), { schema }, 'schema'],
    ['a throwing migrate', record({ n: 5 }), { version: 1, migrate: fail }, 'migrate'],
    ['a migrate with no result', record({ n: 5 }), { version: 1, migrate() {} }, 'migrate'],
    ['a missing migrate', record({ n: 5 }), { version: 1 }, 'migrate'],
    ['a throwing merge', record({ n: 5 }), { merge: fail }, 'merge'],
  ])('%s is reported, and backed up before it is overwritten', async (_, text, options, code) => {
    const memory = disk(text, delay)
    const store = open(memory, { n: 0 }, options)
    await store.persist.flush()
    expect([store.codes(), store.persist.status()]).toEqual([[code], 'error'])
    expect([store.getState(), writes(memory)]).toEqual([{ n: 0 }, []])
    store.setState({ n: 1 })
    await store.persist.flush()
    expect([stored(memory), await store.persist.getBackups()]).toEqual([{ n: 1 }, [text]])
    await open(memory, { n: 0 }, { skipHydration: true }).persist.clearStorage()
    expect(memory.items.size).toBe(0)
  })

  test('a copy that fails is reported, and saving goes on', async () => {
    const memory = disk('{', delay)
    const store = open(memory, { n: 0 })
    memory.fault = ({ method, key }) => method === 'setItem' && key !== 'app' && Error('quota')
    store.setState({ n: 1 })
    await store.persist.flush()
    expect([stored(memory), store.codes()]).toEqual([{ n: 1 }, ['corrupt', 'backup']])
  })

  test('a failed read leaves the record alone, and it wins at a good rehydrate', async () => {
    const memory = disk(record({ n: 5 }), delay)
    const cause = Error('locked')
    const done = vi.fn()
    memory.failNext('getItem', cause)
    const store = open(memory, { n: 0 }, { onRehydrateStorage: () => done })
    store.setState(({ n }) => ({ n: n + 1 }))
    await store.persist.flush()
    expect([store.codes(), stored(memory)]).toEqual([['read'], { n: 5 }])
    expect(done.mock.calls).toStrictEqual([[undefined, cause]])
    await store.persist.rehydrate()
    expect([store.getState(), store.codes()]).toEqual([{ n: 5 }, ['read', 'conflict']])
    await store.setState(({ n }) => ({ n: n + 1 }))
    expect(stored(memory)).toEqual({ n: 6 })
  })

  test.each([[undefined], [fail]])(
    'a newer version is left alone until a clear',
    async (migrate) => {
      const memory = disk(record({ n: 5 }, 5), delay)
      const store = open(memory, { n: 0 }, { version: 2, migrate })
      store.setState({ n: 1 })
      await settle()
      expect([store.codes(), memory.items.get('app')]).toEqual([['newer'], record({ n: 5 }, 5)])
      expect(store.errors[0].message).toMatch(/"app".*version 5.*version 2.*clearStorage/)
      await store.persist.clearStorage()
      store.setState({ n: 2 })
      await settle()
      expect([...memory.items]).toEqual([['app', record({ n: 2 }, 2)]])
    },
  )
})

describe('backups', () => {
  test('are kept for each unusable record, once', async () => {
    const memory = disk()
    for (const text of ['{', '{{', '{']) {
      memory.items.set('app', text)
      open(memory, { n: 0 }).setState({ n: 1 })
    }
    expect(await open(memory, { n: 0 }).persist.getBackups()).toEqual(['{', '{{'])
  })

  test('work in a storage of objects', async () => {
    const items = new Map([['app', { state: { n: 'five' }, version: 0 }]])
    const storage = { getItem: (key) => items.get(key), setItem: (...entry) => items.set(...entry) }
    const store = open(null, { n: 0 }, { storage, schema })
    store.setState({ n: 1 })
    expect(await store.persist.getBackups()).toEqual([{ state: { n: 'five' }, version: 0 }])
    expect(items.get('app')).toStrictEqual({ state: { n: 1 }, version: 0 })
  })

  test('are not made of a record that onError has cleared', async () => {
    const memory = disk('{', 0)
    const store = open(memory, { n: 0 }, { onError: () => store.persist.clearStorage() })
    await settle()
    store.setState({ n: 1 })
    await store.persist.flush()
    expect([[...memory.items.keys()], store.persist.status()]).toEqual([['app'], 'ready'])
  })
})

describe('versions', () => {
  const migrate = migrations({
    1: ({ count }) => ({ n: count }),
    2: async ({ n }) => ({ n: n * 10 }),
  })

  test.each([
    [record({ count: 5 }, 0), 50],
    [record({ n: 5 }, '1'), 50],
    [record({ n: 5 }, 2), 5],
    ['{"state":{"n":5}}', 5],
  ])('%s goes through the steps above its version', async (text, n) => {
    const memory = disk(text)
    const store = open(memory, { n: 0 }, { version: 2, migrate, schema })
    await store.persist.ready()
    expect([store.getState().n, stored(memory).n]).toEqual([n, n])
  })

  test('migrate inside create when every step is synchronous', () => {
    const options = { version: 1, migrate: migrations({ 1: ({ count }) => ({ n: count }) }) }
    expect(open(disk(record({ count: 5 })), { n: 0 }, options).getState()).toEqual({ n: 5 })
  })

  test('refuse a gap in the steps', () => {
    const options = { version: 3, migrate: migrations({ 1: (v0) => v0, 3: (v2) => v2 }) }
    const [error] = open(disk(record({ n: 5 })), { n: 0 }, options).errors
    expect(error.message).toContain('no step from version 1 to 2')
  })

  test('hydrate the defaults on a mismatch without migrate', () => {
    const done = vi.fn()
    const options = { version: 1, onRehydrateStorage: () => done }
    expect(open(disk(record({ n: 5 })), { n: 0 }, options).persist.hasHydrated()).toBe(true)
    expect(done.mock.calls).toStrictEqual([[{ n: 0 }, undefined]])
  })
})

describe('schema', () => {
  test("gives the state its output, an asynchronous one's too", async () => {
    const lenient = z.object({ n: z.coerce.number().refine(async () => true) })
    const store = open(disk(record({ n: '5' })), { n: 0 }, { schema: lenient })
    await store.persist.ready()
    expect(store.getState()).toEqual({ n: 5 })
  })

  test('says what failed in production too', () => {
    vi.stubEnv('NODE_ENV', 'production')
    const [error] = open(disk(record({ n: 'five' })), { n: 0 }, { schema }).errors
    expect(error.message).toMatch(/^\[stapel\/persist] "app" schema: .*number/)
  })

  test('names the path that failed', () => {
    const [error] = open(disk(record({ n: 'five' })), { n: 0 }, { schema }).errors
    expect(error.message).toMatch(/n: .*number/)
    expect(error.cause).toMatchObject([{ path: ['n'] }])
  })
})

describe('previousNames', () => {
  const options = { name: 'new', previousNames: ['gone', 'app'] }

  test('moves the record, and removes the old one only once the new one is written', async () => {
    const memory = disk(record({ n: 5 }))
    memory.failNext('setItem')
    const store = open(memory, { n: 0 }, options)
    expect([store.getState().n, [...memory.items.keys()]]).toEqual([5, ['app']])
    await store.persist.flush()
    expect([...memory.items]).toEqual([['new', record({ n: 5 })]])
  })

  test('yields to a record under the name, and is cleared with it', async () => {
    const memory = disk(record({ n: 5 }))
    memory.items.set('new', record({ n: 6 }))
    const store = open(memory, { n: 0 }, options)
    await store.persist.clearStorage()
    expect([store.getState().n, memory.items.size]).toEqual([6, 0])
  })
})

test('ttl keeps a record until it expires, and one from before the option for good', () => {
  const now = vi.spyOn(Date, 'now').mockReturnValue(5000)
  const memory = disk(record({ n: 5 }))
  const reload = () => open(memory, { n: 0 }, { ttl: 1000 })
  reload().setState(({ n }) => ({ n: n + 1 }))
  expect(memory.items.get('app')).toBe('{"state":{"n":6},"version":0,"savedAt":5000}')
  now.mockReturnValue(5999)
  expect(reload().getState().n).toBe(6)
  now.mockReturnValue(6000)
  expect([reload().getState().n, memory.items.size]).toEqual([0, 0])
})

describe('a wrong call says what to do', () => {
  const config = () => ({})
  const webStorage = { ...disk(), key() {}, length: 0 }

  test.each(
    [
      [() => persist(config), /needs a name/],
      [() => persist(config, 'app'), /needs a name/],
      [() => persist({}, { name: 'app' }), /config function for "app"/],
      [() => persist(config, { name: 'app', storage: webStorage }), /"app".*createJSONStorage/],
      [() => persist(config, { name: 'app', storage: () => webStorage }), /createJSONStorage/],
      [() => persist(config, { name: 'app', migrate: { 1: config } }), /migrations\(/],
      [() => persist(config, { name: 'app', debounce: '200' }), /debounce.*milliseconds/],
      [() => persist(config, { name: 'app', schema: {} }), /Standard Schema/],
      [() => persist(config, { name: 'app', previousNames: 'old' }), /an array/],
      [() => persist(config, { name: 'app', sync: syncTabs }), /syncTabs\(\)/],
      [() => createStore(persist), /without being called/],
      [() => createJSONStorage(webStorage), /createJSONStorage\(\(\) => localStorage\)/],
      [() => migrations({ one: config }), /version number/],
    ].map(([call, message]) => [message, call]),
  )('%s', (message, call) => expect(call).toThrow(message))

  test('a storage that returns text is named as such, and its record is left alone', () => {
    const memory = disk(record({ n: 5 }))
    const store = open(null, { n: 0 }, { storage: memory })
    store.setState({ n: 1 })
    expect(store.errors[0].message).toContain('createJSONStorage')
    expect(writes(memory)).toEqual([])
  })
})
