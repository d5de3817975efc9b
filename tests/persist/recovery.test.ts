import { createJSONStorage, migrations } from 'stapel/middleware'
import { slices } from 'stapel/slices'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { disk, open, record, settle, stored, withQuota } from './support'

const fail = () => {
  throw Error('oops')
}

describe.each([[undefined], [0]])('with delay %s', (delay) => {
  /** Opens the store, makes `change` if there is one, and waits for all of it. */
  async function visit(memory, options?, change?) {
    const store = open(memory, { n: 0 }, options)
    await store.persist.ready()
    if (change) store.setState(change)
    await store.persist.flush()
    return store
  }

  test.each([
    ['a migrate with no result', record({ n: 5 }), { version: 1, migrate() {} }, 'migrate'],
    ['an object that is no record', '{"theme":"dark"}', {}, 'corrupt'],
    ['a string', '"dark"', {}, 'corrupt'],
    ['a number', '0', {}, 'corrupt'],
    ['a failed schema', record({ n: 'x' }), { schema: z.object({ n: z.number() }) }, 'schema'],
  ])('%s hydrates on the defaults, reported and backed up', async (_, text, options, code) => {
    const done = vi.fn()
    const memory = disk(text, delay)
    const store = await visit(memory, { ...options, onRehydrateStorage: () => done }, { n: 1 })
    expect([store.persist.hasHydrated(), done.mock.calls]).toEqual([true, [[{ n: 0 }, undefined]]])
    expect([store.codes(), await store.persist.getBackups()]).toEqual([[code], [text]])
  })

  test('after a rollback, a hand-written migrate gets the newer data, which is backed up', async () => {
    const newer = record({ count: 5 }, 3)
    const memory = disk(newer, delay)
    const migrate = vi.fn(({ count }) => ({ n: count }))
    const store = await visit(memory, { version: 2, migrate }, ({ n }) => ({ n: n + 1 }))
    expect([migrate.mock.calls, store.codes()]).toEqual([[[{ count: 5 }, 3]], ['newer']])
    expect([store.persist.hasHydrated(), memory.items.get('app')]).toEqual([
      true,
      record({ n: 6 }, 2),
    ])
    expect(await store.persist.getBackups()).toEqual([newer])
  })

  test.each([
    ['no migrate', { version: 2 }],
    ['no version', {}],
    [
      'steps that lead only forward',
      { version: 2, migrate: migrations({ 2: fail, 4: () => ({}) }) },
    ],
  ])('after a rollback with %s, both apps keep their data', async (_, options) => {
    const memory = disk(record({ n: 5 }, 3), delay)
    const first = await visit(memory, options, { n: 1 })
    const second = await visit(memory, options)
    expect([first.persist.hasHydrated(), second.persist.hasHydrated()]).toEqual([true, true])
    expect([second.getState(), second.codes()]).toEqual([{ n: 1 }, ['newer']])
    expect((await visit(memory, { version: 3 })).getState()).toEqual({ n: 5 })
  })

  test('changes survive while the record cannot be read, and it wins once it can', async () => {
    const memory = disk(record({ n: 5 }), delay)
    memory.fault = ({ method, key }) => method === 'getItem' && key === 'app' && Error('locked')
    await visit(memory, {}, { n: 1 })
    const again = await visit(memory)
    expect([again.getState(), again.persist.hasHydrated(), again.codes()]).toEqual([
      { n: 1 },
      true,
      ['read'],
    ])
    memory.fault = undefined
    const unlocked = await visit(memory)
    expect(unlocked.getState()).toEqual({ n: 5 })
    await unlocked.persist.clearStorage()
    expect(memory.items.size).toBe(0)
  })

  test('a first visit whose read fails is saved where the next one looks', async () => {
    const memory = disk(undefined, delay)
    memory.failNext('getItem')
    await visit(memory, {}, { n: 1 })
    expect([...memory.items]).toEqual([['app', record({ n: 1 })]])
  })

  test('a later read that fails does not move the saving elsewhere', async () => {
    const memory = disk(record({ n: 5 }), delay)
    const store = await visit(memory)
    memory.failNext('getItem')
    await store.persist.rehydrate()
    await store.setState({ n: 6 })
    expect([...memory.items]).toEqual([['app', record({ n: 6 })]])
  })

  describe('in a storage that is nearly full', () => {
    const large = 'x'.repeat(600)

    test('a version bump saves although its copy does not fit', async () => {
      const memory = withQuota(disk(record({ n: large }), delay), 1000)
      const store = await visit(memory, { version: 1 }, { n: large })
      expect([memory.items.get('app'), store.codes()]).toEqual([
        record({ n: large }, 1),
        ['migrate', 'backup'],
      ])
    })

    test('a copy gives way when the record needs its room, and only then', async () => {
      const memory = withQuota(disk(record({ n: 'x'.repeat(400) }), delay), 1000)
      const store = await visit(memory, { version: 1 }, { n: 1 })
      await store.setState({ n: large.repeat(2) })
      expect(await store.persist.getBackups()).toHaveLength(1)
      await store.setState({ n: large })
      expect([stored(memory), store.codes()]).toEqual([
        { n: large },
        ['migrate', 'write', 'backup'],
      ])
    })

    test('a record that can be read again does not give way', async () => {
      const memory = withQuota(disk(record({ n: large }), delay), 1000)
      memory.failNext('getItem')
      const store = await visit(memory)
      await store.setState({ n: `${large}!` })
      expect([stored(memory), store.codes()]).toEqual([{ n: large }, ['read', 'write']])
    })

    test('a newer record gives way if there is no room beside it', async () => {
      const memory = withQuota(disk(record({ n: large }, 3), delay), 1000)
      const store = await visit(memory, {}, { n: `${large}!` })
      expect([(await visit(memory)).getState().n, store.codes()]).toEqual([
        `${large}!`,
        ['newer', 'backup'],
      ])
    })
  })

  describe.each(['newer', 'read'])('beside a record that is spared as %s', (code) => {
    const text = record({ n: 5 }, code === 'newer' ? 3 : 0)
    function spared(rejects) {
      const memory = disk(text, delay)
      const isLocked = ({ method, key }) =>
        code === 'read' && method === 'getItem' && key === 'app' && memory.items.get(key) === text
      memory.fault = (call) => (isLocked(call) || rejects(call)) && Error('no')
      return memory
    }

    test.each([/Item/, /setItem/])(
      'a storage that rejects other keys in %s goes on saving',
      async (methods) => {
        const memory = spared(({ method, key }) => key !== 'app' && methods.test(method))
        const store = await visit(memory, {}, { n: 1 })
        await store.setState({ n: 2 })
        expect(store.codes().filter((heard) => heard !== 'read' && heard !== code)).toEqual([
          'backup',
        ])
        expect((await visit(memory)).getState()).toEqual({ n: 2 })
      },
    )

    test.each([1, 3, Infinity])('a storage that fails %s writes keeps the record', async (left) => {
      const memory = spared(({ method }) => method === 'setItem' && left-- > 0)
      const store = await visit(memory)
      await store.setState({ n: 1 })
      expect([memory.items.get('app'), store.codes().includes('backup')]).toEqual([text, false])
    })
  })

  describe('backups', () => {
    test.each([
      [3, [7, 1]],
      [1, [1]],
      [0, [7]],
    ])('take in the record that a restore replaces, under backups: %s', async (backups, kept) => {
      const memory = disk(undefined, delay)
      memory.items.set('app-backup-1', record({ n: 7 }))
      const store = await visit(memory, { backups, debounce: 60_000 })
      store.setState({ n: 1 })
      await store.persist.restoreBackup()
      expect([stored(memory), await store.persist.getBackups()]).toEqual([
        { n: 7 },
        kept.map((n) => record({ n })),
      ])
    })

    test.each([record({ n: 1 }), '{'])(
      'all stay while a restore over %s is not written',
      async (text) => {
        const memory = disk(text, delay)
        memory.items.set('app-backup-1', record({ n: 7 }))
        const store = await visit(memory, { backups: 1 })
        memory.fault = ({ method, key }) => method === 'setItem' && key === 'app' && Error('no')
        await expect(store.persist.restoreBackup()).rejects.toMatchObject({ code: 'write' })
        expect(await store.persist.getBackups()).toEqual([record({ n: 7 }), text])
      },
    )

    test.each([[undefined], [fail]])('are one for any number of version bumps', async (migrate) => {
      const memory = disk(record({ n: 0 }), delay)
      for (const version of [1, 2, 3, 4, 5])
        await visit(memory, { version, migrate }, { n: version })
      expect([...memory.items.values()]).toEqual([record({ n: 5 }, 5), record({ n: 4 }, 4)])
    })

    test.each([
      [undefined, ['{3', '{4', '{5']],
      [1, ['{5']],
      [0, []],
    ])('of damaged records are the newest, under backups: %s', async (backups, kept) => {
      const memory = disk(undefined, delay)
      let store
      for (const text of ['{1', '{2', '{3', '{4', '{5']) {
        memory.items.set('app', text)
        store = await visit(memory, { backups }, { n: 1 })
      }
      expect([await store.persist.getBackups(), memory.items.size]).toEqual([kept, kept.length + 1])
    })

    test('of the last release are read, restored and cleared', async () => {
      const memory = disk('{', delay)
      memory.items.set('app.backup.1', record({ n: 7 })).set('app.backup.2', '{{')
      const store = await visit(memory, {}, { n: 1 })
      expect(await store.persist.getBackups()).toEqual([record({ n: 7 }), '{{', '{'])
      await store.persist.restoreBackup(0)
      expect(stored(memory)).toEqual({ n: 7 })
      await store.persist.clearStorage()
      expect(memory.items.size).toBe(0)
    })

    test('let a release mend a broken migration', async () => {
      const memory = disk(record({ count: '5' }), delay)
      const broken = await visit(memory, { version: 1, migrate: fail }, { n: 1 })
      await expect(broken.persist.restoreBackup()).rejects.toMatchObject({ code: 'migrate' })
      await expect(broken.persist.restoreBackup(1)).rejects.toThrow(/"app".*no backup 1/)
      expect(broken.getState()).toEqual({ n: 1 })

      const schema = z.object({ n: z.coerce.number() })
      const mended = await visit(memory, {
        version: 1,
        schema,
        migrate: ({ count }) => ({ n: count }),
      })
      await mended.persist.restoreBackup()
      expect([mended.getState(), memory.items.get('app')]).toEqual([{ n: 5 }, record({ n: 5 }, 1)])
    })
  })
})

test('a restored slice gets the defaults that the backup lacks, and one of the wrong shape is refused', async () => {
  const memory = disk()
  memory.items
    .set('app-backup-1', record({ it: { n: 5 } }))
    .set('app-backup-2', record({ it: 'oops' }))
  const store = open(memory, slices({ it: () => ({ n: 0, added: true, act: fail }) }))
  await expect(store.persist.restoreBackup()).rejects.toThrow(/"it".*wrong shape/)
  await store.persist.restoreBackup(0)
  expect(stored(memory)).toEqual({ it: { n: 5, added: true } })
})

test('a backup survives in a storage that reads dots as a path', async () => {
  const tree = { app: '{' }
  const storage = {
    getItem: (key) => key.split('.').reduce((node, part) => node?.[part], tree) ?? null,
    setItem(key, text) {
      const [first, ...rest] = key.split('.')
      tree[first] = rest.reduceRight((value, part) => ({ [part]: value }), text)
    },
  }
  const store = open(storage, { n: 0 })
  store.setState({ n: 1 })
  expect([await store.persist.getBackups(), tree.app]).toEqual([['{'], record({ n: 1 })])
})

describe('a storage that ignores the key', () => {
  test.each([['removes'], ['cannot remove']])(
    'and %s is cleared with one removal',
    async (kind) => {
      let slot = record({ n: 5 })
      const storage = {
        getItem: vi.fn(() => slot && JSON.parse(slot)),
        removeItem: vi.fn(() => kind === 'removes' && (slot = null)),
      }
      await open(null, { n: 0 }, { storage }).persist.clearStorage()
      expect(storage.removeItem).toHaveBeenCalledOnce()
      expect(storage.getItem.mock.calls.length).toBeLessThanOrEqual(4)
    },
  )

  test.each([['{'], [record({ n: 5 }, 9)]])('goes on saving after %s', async (slot) => {
    const storage = createJSONStorage(() => ({
      getItem: () => slot,
      setItem: (_, text) => (slot = text),
    }))
    open(null, { n: 0 }, { storage }).setState({ n: 1 })
    const reloaded = open(null, { n: 0 }, { storage })
    await settle()
    expect([reloaded.getState(), await reloaded.persist.getBackups()]).toEqual([{ n: 1 }, []])
  })
})

describe('a list item without an id', () => {
  const [a, b, c] = ['a', 'b', 'c'].map((label) => ({ label, on: false, run: () => label }))
  function reload(defaults, list) {
    const memory = disk()
    open(memory, { list: defaults }).setState({ list })
    return open(memory, { list: defaults }).getState().list
  }

  test('keeps its own function when it is moved or edited, and a new one gets none', () => {
    const list = [{ ...c, on: true }, { label: 'new', on: false }, a]
    expect(reload([a, b, c], list)).toStrictEqual(list)
  })

  test('is known by its data if it has no label, and gets no function if that is ambiguous', () => {
    const [one, two, twin] = [1, 2, 2].map((n) => ({ n, run: () => n }))
    expect(reload([one, two, twin], [twin, two, one])).toStrictEqual([{ n: 2 }, { n: 2 }, one])
  })
})
