import { chromium } from 'playwright-core'
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { chromiumPath, launchOptions } from '../support/chromium.mjs'
import { serveApp } from '../support/serve'

const APP = `
  import { createStore } from 'stapel/vanilla'
  import { persist } from 'stapel/middleware'
  import { createJSONStorage, indexedDBStorage, syncTabs } from 'stapel/storage'

  const local = () => createJSONStorage(() => localStorage)
  const storages = {
    localStorage: local,
    sessionStorage: () => createJSONStorage(() => sessionStorage),
    IndexedDB: () => indexedDBStorage(),
    moving: () => indexedDBStorage({ from: local() }),
  }
  window.start = async (kind, { sync, initial = {}, ...options } = {}) => {
    window.errors = []
    window.store = createStore(persist(() => initial, {
      name: 'app',
      storage: storages[kind](),
      sync: sync && syncTabs(),
      onError: (error) => errors.push(error.code),
      ...options,
    }))
    await store.persist.ready()
    return store.getState()
  }
  window.save = (update, replace) => {
    store.setState(update, replace)
    return store.persist.flush()
  }
  // Puts the given rows in the database, and resolves to all that it then holds.
  window.rows = (added = []) => new Promise((resolve) => {
    indexedDB.open('stapel').onsuccess = ({ target: { result: database } }) => {
      const records = database.transaction('records', 'readwrite').objectStore('records')
      for (const [key, value] of added) records.put(value, key)
      const [keys, values] = [records.getAllKeys(), records.getAll()]
      records.transaction.oncomplete = () => {
        database.close()
        resolve(keys.result.map((key, index) => [key, values.result[index]]))
      }
    }
  })
  // Resolves to the keys put during one save, by transaction.
  window.putsOf = async (update) => {
    const { put } = IDBObjectStore.prototype
    const puts = new Map()
    IDBObjectStore.prototype.put = function (value, key) {
      puts.set(this.transaction, [...(puts.get(this.transaction) ?? []), key.at(-1)])
      return put.call(this, value, key)
    }
    await save(update)
    IDBObjectStore.prototype.put = put
    return [...puts.values()]
  }
`

const PATIENT = { timeout: 60_000, interval: 25 }

describe.skipIf(!chromiumPath)('persist in Chromium', () => {
  let browser, server, context

  beforeAll(async () => {
    ;[browser, server] = await Promise.all([chromium.launch(launchOptions()), serveApp(APP)])
  })
  afterAll(async () => {
    await browser?.close()
    server?.close()
  })
  beforeEach(async () => void (context = await browser.newContext()))
  afterEach(() => context.close())

  async function load(page, ...args) {
    await page.goto(server.url)
    return page.evaluate((args) => start(...args), args)
  }
  async function tab(...args) {
    const page = await context.newPage()
    await load(page, ...args)
    return page
  }

  test.each(['localStorage', 'sessionStorage', 'IndexedDB'])(
    '%s keeps the state across a reload, until it is cleared',
    async (kind) => {
      const page = await tab(kind)
      await page.evaluate(() => save({ gone: 1 }))
      await page.evaluate(() => save({ map: new Map([[1n, new Date(5)]]), a: { f() {} } }, true))
      await load(page, kind)
      expect(
        await page.evaluate(() => ({ ...store.getState(), map: [...store.getState().map] })),
      ).toEqual({ map: [[1n, new Date(5)]], a: {} })
      await page.evaluate(() => store.persist.clearStorage())
      expect(await load(page, kind)).toEqual({})
    },
  )

  test('a full quota fails the write, not the action, and flush succeeds once there is room', async () => {
    const page = await tab('localStorage')
    const outcome = await page.evaluate(async () => {
      await save({ text: 'short' })
      for (let size = 2 ** 22, index = 0; size >= 1; index++) {
        try {
          localStorage.setItem(`filler${index}`, 'x'.repeat(size))
        } catch {
          size /= 2
        }
      }
      const failure = await save({ text: 'x'.repeat(1000) }).catch((error) => error.cause.name)
      const kept = JSON.parse(localStorage.app).state.text
      localStorage.removeItem('filler0')
      await store.persist.flush()
      return { failure, kept, reported: errors[0] }
    })
    expect(outcome).toEqual({ failure: 'QuotaExceededError', kept: 'short', reported: 'write' })
    expect((await load(page, 'localStorage')).text).toHaveLength(1000)
  })

  test.each(['localStorage', 'IndexedDB'])(
    '%s gets a debounced write from a tab that is closed',
    async (kind) => {
      const [closing, other] = [await tab(kind, { debounce: 600_000 }), await tab(kind)]
      await closing.evaluate(() => store.setState({ n: 1 }))
      expect(await load(other, kind)).toEqual({})
      await closing.close({ runBeforeUnload: true })
      await expect.poll(() => load(other, kind), PATIENT).toEqual({ n: 1 })
    },
  )

  test.each(['localStorage', 'IndexedDB'])(
    'two tabs on %s make 200 interleaved edits, and end equal with none lost',
    async (kind) => {
      const options = { sync: true, initial: { a: [], b: [] } }
      const tabs = [await tab(kind, options), await tab(kind, options)]
      const edit = async (key) => {
        for (let n = 0; n < 100; n++) {
          store.setState((state) => ({ [key]: [...state[key], n] }))
          await new Promise((resolve) => setTimeout(resolve, n % 3))
        }
      }
      await Promise.all([tabs[0].evaluate(edit, 'a'), tabs[1].evaluate(edit, 'b')])
      const all = Array.from({ length: 100 }, (_, n) => n)
      for (const page of tabs) {
        const seen = () => page.evaluate(() => [store.getState(), errors])
        await expect.poll(seen, PATIENT).toEqual([{ a: all, b: all }, []])
      }
      const fresh = await context.newPage()
      await expect.poll(() => load(fresh, kind), PATIENT).toEqual({ a: all, b: all })
    },
  )

  describe('indexedDBStorage', () => {
    test("writes only changed keys, in one transaction, also after another tab's change", async () => {
      const [page, other] = [
        await tab('IndexedDB', { sync: true }),
        await tab('IndexedDB', { sync: true }),
      ]
      await other.evaluate(() => save({ large: ['x'.repeat(1e5)], a: 0, b: 0 }))
      await page.waitForFunction(() => store.getState().large)
      await load(page, 'IndexedDB', { sync: true })
      await other.evaluate(() => save({ large: ['y'.repeat(1e5)] }))
      await page.waitForFunction(() => store.getState().large[0][0] === 'y')
      expect(await page.evaluate(() => putsOf({ a: 1, b: 1 }))).toEqual([['a', 'b']])
      expect(await page.evaluate(() => putsOf({}))).toEqual([])
    })

    // A new context keeps IndexedDB in memory, where a large value is handled like any other.
    test('reads large records back from a profile on disk', async ({ onTestFinished }) => {
      const onDisk = await chromium.launchPersistentContext('', launchOptions())
      onTestFinished(() => onDisk.close())
      const page = await onDisk.newPage()
      await load(page, 'IndexedDB')
      const lengths = await page.evaluate(async () => {
        const lengths = []
        for (let round = 1; round <= 10; round++) {
          await save({ rows: Array.from({ length: round * 1e4 }, (_, id) => ({ id })) })
          lengths.push((await start('IndexedDB')).rows?.length / 1e4)
        }
        return lengths
      })
      expect(lengths).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])
    })

    test('writes every key again if the database was deleted meanwhile', async () => {
      const page = await tab('IndexedDB')
      await page.evaluate(async () => {
        await save({ a: 1, b: 1 })
        await new Promise((resolve) => (indexedDB.deleteDatabase('stapel').onsuccess = resolve))
        await save({ b: 2 })
      })
      expect(await load(page, 'IndexedDB')).toEqual({ a: 1, b: 2 })
    })

    test('keeps Blobs and typed arrays, and a state that has no keys', async () => {
      const page = await tab('IndexedDB', { initial: [] })
      await page.evaluate(() => save([new Blob(['hi']), { bytes: Uint8Array.of(7), f() {} }], true))
      await load(page, 'IndexedDB', { initial: [] })
      const read = async () => [await store.getState()[0].text(), store.getState()[1]]
      expect(await page.evaluate(read)).toEqual(['hi', { bytes: Uint8Array.of(7) }])
    })

    test('backs up a damaged record before it overwrites it', async () => {
      const page = await tab('IndexedDB')
      const damaged = [
        [['app'], { version: 0 }],
        [['app', 'a'], '{"a":'],
      ]
      await page.evaluate((damaged) => rows(damaged), damaged)
      await load(page, 'IndexedDB')
      await page.evaluate(() => save({ b: 1 }))
      expect(await page.evaluate(async () => [errors, (await rows()).slice(-2)])).toEqual([
        ['corrupt'],
        [
          [['app-backup-1'], { version: 0 }],
          [['app-backup-1', 'a'], '{"a":'],
        ],
      ])
      expect(await load(page, 'IndexedDB')).toEqual({ b: 1 })
    })

    test('moves a record in from localStorage', async () => {
      const page = await tab('localStorage')
      await page.evaluate(() => save({ a: 1 }))
      expect(await load(page, 'moving')).toEqual({ a: 1 })
      await page.evaluate(() => save({ b: 1 }))
      expect(await page.evaluate(() => localStorage.length)).toBe(0)
      expect(await load(page, 'IndexedDB')).toEqual({ a: 1, b: 1 })
    })
  })
})
