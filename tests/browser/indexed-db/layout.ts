import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'

const fixture = (name) =>
  JSON.parse(readFileSync(`${import.meta.dirname}/../../persist/fixtures/${name}.json`, 'utf8'))

export function testLayout({ name, open, serve, inPage }) {
  // How a value is cut is the same in every engine.
  const shapes = name === 'Chromium' ? ['array', 'record', 'Map', 'collection'] : ['collection']

  test.each(shapes)('one change to a long %s in a slice writes at most 3% of it', async (shape) => {
    const { shares, isWhole } = await inPage(async (shape) => {
      const entries = list(5000).map((row) => [`k${row.id}`, row])
      const make = {
        array: () => entries.map(([, row]) => row),
        record: () => Object.fromEntries(entries),
        Map: () => new Map(entries),
        collection: () => collection(entries),
      }[shape]
      let store = await start()
      const size = await written(() => store.save({ slice: { filter: 'all', rows: make() } }))
      const shares = []
      for (const [at, removed, key] of [
        [2500, 1, 'k2500'],
        [0, 1],
        [4999, 0, 'new'],
        [70, 1],
      ]) {
        if (!key) store = await start()
        const [gone] = entries.splice(at, removed, ...(key ? [[key, { done: true }]] : []))
        const { rows } = store.getState().slice
        const next =
          shape !== 'collection'
            ? make()
            : key
              ? rows.with(key, { done: true })
              : rows.without(gone[0])
        shares.push(
          (await written(() => store.save({ slice: { filter: 'all', rows: next } }))) / size,
        )
      }
      const spell = (rows) => `${rows}`.slice(0, 20) + JSON.stringify(rows.size ? [...rows] : rows)
      return { shares, isWhole: spell((await stored()).slice.rows) === spell(make()) }
    }, shape)
    expect(Math.max(...shares)).toBeLessThan(0.03)
    expect(isWhole).toBe(true)
  })

  test('a change to a collection reads only the rows near it, up to flush', async () => {
    const reads = await inPage(async () => {
      let reads = 0
      const counted = { toJSON: () => ++reads }
      const store = await start({ other: {} })
      await store.save({ rows: collection(list(30_000).map(({ id }) => [id, counted])) })
      reads = 0
      await store.save(({ rows }) => ({ rows: rows.with(7, 'edited') }))
      await store.save({ count: 1 })
      await store.save((state) => state)
      await store.persist.flush()
      return reads
    })
    expect(reads).toBe(199)
  })

  test('a spread at the root reads no row of a collection in a slice', async () => {
    const reads = await inPage(async () => {
      let reads = 0
      const counted = { toJSON: () => ++reads }
      const table = () => ({ rows: collection() })
      const saved = (config, name) => persist(config, { name, storage: indexedDBStorage() })
      const store = createStore(
        saved(slices({ own: saved(table, 'own'), outer: slices({ inner: table }) }), 'app'),
      )
      const { own, outer } = store.slices
      const flush = () => Promise.all([store, own].map(({ persist }) => persist.flush()))
      await flush()
      for (const slice of [own, outer.slices.inner]) {
        slice.setState({ rows: collection(list(500).map(({ id }) => [id, counted])) })
      }
      await flush()
      const first = reads
      store.setState((state) => ({ ...state, count: 1 }))
      await flush()
      return [first >= 1000, reads - first]
    })
    expect(reads).toEqual([true, 0])
  })

  test('data that is changed in place and set again is saved', async () => {
    const done = await inPage(async () => {
      const store = await start()
      const [rows, table] = [list(2000), collection(list(2000).map((row) => [row.id, row]))]
      const bytes = new Uint8Array(9)
      await store.save({ rows, table, bytes })
      rows[5].done = true
      await store.setState({ rows: [...rows] })
      const copied = (await stored()).rows[5].done
      table.get(5).done = true
      await store.setState({ table: table.with(5, table.get(5)) })
      bytes[5] = 1
      await store.setState({ bytes })
      const state = await stored()
      return [copied, state.table.get(5).done, state.bytes[5]]
    })
    expect(done).toEqual([true, true, 1])
  })

  test('rows that are no longer needed are removed', async () => {
    const counts = await inPage(async () => {
      const store = await start()
      const count = async () => (await rows()).length
      await store.save({ a: 0 })
      const few = await count()
      await store.save({ a: list(2000), b: collection(list(2000).entries()) })
      await store.save({ a: 1 }, true)
      for (let a = 2; a < 31; a++) await store.save({ a })
      const after = await count()
      await store.persist.clearStorage()
      return [after - few, await count()]
    })
    // Of the markers of 32 revisions, those of 16 and 32 stay.
    expect(counts).toEqual([1, 0])
  })

  test.each(['the page that removed it', 'the next page'])(
    'a removed row is erased a minute later by %s',
    async (who) => {
      const url = await serve()
      // WebKit forgets a database that no page has open.
      await (await open(url)).evaluate(async () => void (await start()))
      const page = await open(url)
      const count = await page.evaluate(async () => {
        window.store = await start()
        await store.save({ other: list(500), rows: list(6000) })
        const { length } = await rows()
        const remove = () => store.save(({ rows }) => ({ rows: rows.toSpliced(4000, 200) }))
        window.tidy = await beforeTidying(remove)
        return length
      })
      if (who === 'the next page') await page.reload()
      const outcome = await page.evaluate(async () => {
        window.tidy ??= await beforeTidying(async () => (window.store = await start()))
        const wasHeld = await holds('Row 4100')
        tidy()
        const [isHeld, { length }] = [await holds('Row 4100'), await rows()]
        await store.save(({ rows }) => ({ rows: edited(rows, 4200, { done: true }) }))
        const expected = edited(list(6000).toSpliced(4000, 200), 4200, { done: true })
        const isWhole = JSON.stringify((await stored()).rows) === JSON.stringify(expected)
        return { wasHeld, isHeld, length, isWhole, errors: store.errors }
      })
      // The one row more is the marker of the removal.
      const length = count + 1
      expect(outcome).toEqual({ wasHeld: true, isHeld: false, length, isWhole: true, errors: [] })
    },
  )

  test('tidying brings back no record that has been cleared', async () => {
    const left = await inPage(async () => {
      const store = await start()
      await store.save({ rows: list(2000) })
      const tidy = await beforeTidying(() => store.save({ rows: list(1999) }))
      await (await start()).persist.clearStorage()
      tidy()
      return rows()
    })
    expect(left).toEqual([])
  })

  test('a missing piece is reported, and the rest is backed up', async () => {
    const outcome = await inPage(async () => {
      await (await start()).save({ rows: list(8000) })
      await rows([[(await rows()).findLast(([key]) => key[3] === 'rows')[0], undefined]])
      const store = await start({ rows: [] })
      await store.save({ rows: [1] })
      const [backup] = await store.persist.getBackups()
      return [store.errors, JSON.stringify(backup.rows).includes('Row 4000'), await stored()]
    })
    expect(outcome).toEqual([['corrupt'], true, { rows: [1] }])
  })

  test('the fixture of layout 1 opens whole', async () => {
    const state = await inPage(async (all) => {
      await start().then(() => rows(all))
      await (await start()).save({ more: 1 })
      const { seen, ...rest } = await stored()
      return { ...rest, seen: [...seen] }
    }, fixture('indexed-db'))
    expect(state).toEqual({ notes: ['a'], seen: [1], more: 1 })
  })

  test('the fixture of layout 2 is what is written, and opens whole', async () => {
    const [written, isWhole] = await inPage(async (all) => {
      const table = collection(Array.from({ length: 200 }, (_, n) => [`k${n}`, n]))
      const long = list(100).map(({ id }) => `${id}`.padEnd(500, '.'))
      const state = { notes: ['a'], text: '0123456789'.repeat(1000), slice: { table }, long }
      const store = await start()
      await store.save(state)
      const written = await rows()
      await store.persist.clearStorage().then(() => rows(all))
      const read = await stored()
      const isWhole = Object.keys(state).every(
        (key) => JSON.stringify(read[key]) === JSON.stringify(state[key]),
      )
      const ids = [written, all].map((rows) => rows[0][1].layout2)
      return [JSON.stringify(written).replaceAll(...ids), isWhole && `${read.slice.table}`]
    }, fixture('indexed-db-2'))
    expect(JSON.parse(written)).toEqual(fixture('indexed-db-2'))
    expect(isWhole).toBe('[object Collection]')
  })

  test('a list that is parsed in portions opens whole, also after edits by two tabs', async () => {
    const outcome = await inPage(async () => {
      const a = await start()
      await a.save({ slice: { before: 1, rows: list(8000), after: list(3000) } })
      const main = (await rows()).find(([key]) => key.length === 4 && key[3] === 'slice')[1]
      const b = await start()
      const edit = (store, change) =>
        store.save(({ slice }) => ({ slice: { ...slice, rows: change(slice.rows) } }))
      await edit(a, (rows) => [{ id: -1 }, ...rows])
      await edit(b, (rows) => rows.slice(0, -1))
      const expected = { before: 1, rows: [{ id: -1 }, ...list(7999)], after: list(3000) }
      const isWhole = JSON.stringify((await stored()).slice) === JSON.stringify(expected)
      return [main[0][2].map(([path]) => path.join('.')), isWhole]
    })
    expect(outcome).toEqual([['slice.rows', 'slice.after'], true])
  })

  test('a storage that the app has wrapped also writes only what changed', async () => {
    const outcome = await inPage(async () => {
      const wrapped = (inner) => ({ ...inner, setItem: (...args) => inner.setItem(...args) })
      const open = () => start({}, { storage: wrapped(indexedDBStorage()) })
      const [a, b] = [await open(), await open()]
      const size = await written(() => a.save({ rows: list(5000) }))
      await b.save({ b: 1 })
      const edit = await written(() => a.save(({ rows }) => ({ rows: rows.slice(1) })))
      const state = await stored()
      return [edit / size < 0.06, state.rows.length, state.b]
    })
    expect(outcome).toEqual([true, 4999, 1])
  })
}
