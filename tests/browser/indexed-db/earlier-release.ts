import { expect, test } from 'vitest'

export function testEarlierRelease({ inPage }) {
  test('what it stored opens whole, and the move leaves no second copy', async () => {
    const outcome = await inPage(async () => {
      const state = {
        rows: list(2000),
        map: new Map([[1n, new Date(5)]]),
        file: { bytes: Uint8Array.of(7) },
      }
      await (await startReleased()).save(state)
      await (await start()).save({ n: 1 })
      const { rows: all, map, file, n } = await stored()
      const left = (await rows())
        .filter(([key]) => typeof key[1] === 'string')
        .map(([key]) => key[1])
      return [
        JSON.stringify(all) === JSON.stringify(state.rows),
        +map.get(1n),
        [...file.bytes],
        n,
        left,
      ]
    })
    expect(outcome).toEqual([true, 5, [7], 1, ['__proto__']])
  })

  test('a move that is cut short loses nothing', async () => {
    const outcome = await inPage(async () => {
      await (await startReleased()).save({ rows: list(2000) })
      const before = JSON.stringify(await rows())
      const store = await start()
      function cut(put, value, key) {
        const request = put(value, key)
        if (key.length === 1) this.transaction.abort()
        return request
      }
      await wrapping(IDBObjectStore, 'put', cut, () => store.save({ n: 1 }).catch(() => {}))
      const isUntouched = JSON.stringify(await rows()) === before
      await store.persist.flush()
      const { rows: all, n } = await stored()
      return [store.errors[0], isUntouched, all.length, n]
    })
    expect(outcome).toEqual(['write', true, 2000, 1])
  })

  test('after a rollback it reports a newer record, and leaves it alone', async () => {
    const outcome = await inPage(async () => {
      await (await start()).save({ rows: list(2000), n: 1 })
      const before = JSON.stringify(await rows())
      const old = await startReleased({ n: 0 })
      const loaded = old.getState()
      const failure = await old.save({ n: 2 }).catch((error) => error.code)
      return [loaded, old.errors, failure, JSON.stringify(await rows()) === before]
    })
    expect(outcome).toEqual([{ n: 0 }, ['newer'], 'held', true])
  })

  test('its clearStorage signs the user out of the new layout too', async () => {
    const outcome = await inPage(async () => {
      await (await start()).save({ token: 'secret', rows: list(2000) })
      await (await startReleased()).persist.clearStorage()
      const store = await start()
      await store.save({ n: 1 })
      return [await stored(), store.errors, JSON.stringify(await rows()).includes('secret')]
    })
    expect(outcome).toEqual([{ n: 1 }, [], false])
  })

  test("what it saves after its clearStorage is not mixed with the last user's data", async () => {
    const outcome = await inPage(async () => {
      const old = await startReleased()
      await old.save({ user: 'ann', notes: [] })
      const store = await start()
      await store.save({ notes: ['secret'], more: 'secret' })
      const backups = await store.persist.getBackups()
      await old.persist.clearStorage()
      await old.save({ user: 'bob' })
      const loaded = await stored()
      const next = await start()
      await next.save({ n: 1 })
      const isLeft = JSON.stringify(await rows()).includes('secret')
      await next.persist.clearStorage()
      return [backups, loaded, isLeft, next.errors, await rows()]
    })
    expect(outcome).toEqual([[], { user: 'bob', notes: [] }, false, [], []])
  })

  test('a backup of it that gives way in a full storage is not taken for its clearStorage', async () => {
    const outcome = await inPage(async () => {
      const old = await startReleased()
      await old.save({ a: 0 })
      await rows([[['app.backup.1'], { version: 0 }]])
      const store = await start()
      await store.save({ b: 1 })
      let refusals = 2
      function refuse(add, ...args) {
        if (refusals-- > 0) throw new DOMException('The storage is full.', 'QuotaExceededError')
        return add(...args)
      }
      await wrapping(IDBObjectStore, 'add', refuse, () => store.save({ c: 1 }))
      await old.save({ a: 1 })
      return [store.errors, await store.persist.getBackups(), await stored()]
    })
    expect(outcome).toEqual([['backup'], [], { a: 1, b: 1, c: 1 }])
  })

  test.each(['before', 'after'])('what its open tab saves %s the move is merged', async (when) => {
    const outcome = await inPage(async (when) => {
      const old = await startReleased()
      await old.save({ slice: { items: list(300) }, token: 't', a: 0, b: 0 })
      const store = await start()
      const edit = (tab, change, rest) =>
        tab.save(({ slice }) => ({ slice: { items: change(slice.items) }, ...rest }))
      const steps = [
        () => edit(old, (items) => edited(items, 1, { title: 'old' }), { a: 1 }),
        () => edit(store, (items) => edited(items.slice(0, -1), 2, { title: 'new' }), { b: 1 }),
      ]
      for (const step of when === 'before' ? steps : steps.reverse()) await step()
      await edit(store, (items) => edited(items, 3, { title: 'newer' }))
      await edit(old, (items) => items.slice(1), { token: undefined })
      const { slice, ...rest } = await stored()
      return [
        slice.items.length,
        slice.items.slice(0, 3).map((item) => item.title),
        rest,
        store.errors,
      ]
    }, when)
    expect(outcome).toEqual([298, ['old', 'new', 'newer'], { a: 1, b: 1 }, []])
  })

  test('so is what it saves when it found the database empty', async () => {
    const state = await inPage(async () => {
      const defaults = { a: 0, b: 0, log: [] }
      const [old, store] = [await startReleased(defaults), await start(defaults)]
      await store.save({ b: 1, log: ['new'] })
      await old.save({ a: 1, log: ['old'] })
      return stored()
    })
    expect(state).toEqual({ a: 1, b: 1, log: ['old', 'new'] })
  })

  test('a tab of it that closes between its two transactions removes no key', async () => {
    const state = await inPage(async () => {
      await (await startReleased()).save({ a: 0, b: 0 })
      await (await start()).save({ c: 1 })
      await rows([
        [['app'], { version: 0 }],
        [['app', 'a'], '{"a":1}'],
      ])
      return stored()
    })
    expect(state).toEqual({ a: 1, b: 0, c: 1 })
  })

  test.each([
    ['a value that both changed', { n: 2 }, 0],
    ['a record of another version', { n: 2 }, 1],
    ['a long list that it has emptied', { n: 0, rows: [] }, 0],
  ])('%s is reported, and kept as a backup', async (_, change, version) => {
    const outcome = await inPage(
      async (change, version) => {
        const old = await startReleased()
        await old.save({ n: 0, rows: list(300) })
        const options = { version, migrate: (state) => state }
        const store = await start({}, options)
        await store.save({ n: 1 })
        await old.save(change)
        await store.save({ more: 1 })
        const { n, rows } = await stored({}, options)
        const backup = (await store.persist.getBackups()).at(-1)
        return [n, rows.length, store.errors, backup.fields.get('n')]
      },
      change,
      version,
    )
    expect(outcome).toEqual([1, 300, ['conflict'], `{"n":${change.n}}`])
  })
}
