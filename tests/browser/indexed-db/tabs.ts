import { expect, test } from 'vitest'
import { PATIENT } from '../../support/engines/index.mjs'

export function testTabs({ canFreeze, open, serve, inPage }) {
  test('a tab that found the database empty keeps what another has saved since', async () => {
    const outcome = await inPage(async () => {
      const defaults = () => ({ a: 0, b: 0, tags: ['x'], ui: { theme: 'light', size: 1 } })
      const [a, b] = [await start(defaults()), await start(defaults())]
      await a.save({ a: 1, tags: ['x', 'a'], ui: { theme: 'dark', size: 1 } })
      b.getState().tags.push('b')
      await b.save(({ tags }) => ({ b: 1, tags, ui: { theme: 'light', size: 2 } }))
      return [await stored(), b.getState().a, a.errors, b.errors]
    })
    const state = { a: 1, b: 1, tags: ['x', 'a', 'b'], ui: { theme: 'dark', size: 2 } }
    expect(outcome).toEqual([state, 0, [], []])
  })

  test('changes merge at any depth, also on later writes, and live state is left alone', async () => {
    const outcome = await inPage(async () => {
      const table = collection(list(500).map((row) => [row.id, row]))
      await (await start()).save({ slice: { items: list(500), table } })
      const tabs = [await start(), await start()]
      const edit = (tab, id, change) =>
        tabs[tab].save(({ slice: { items, table } }) => ({
          slice: {
            items: edited(items, id, change),
            table: table.with(id, { ...table.get(id), ...change }),
          },
        }))
      await edit(0, 1, { done: true })
      await edit(1, 1, { title: 'one' })
      await edit(1, 2, { title: 'two' })
      await edit(1, 3, { title: 'first' })
      await edit(0, 3, { title: 'later' })
      await edit(1, 4, { title: 'four' })
      const { items, table: saved } = (await stored()).slice
      const spell = (row) => row.title + (row.done ? '!' : '')
      const live = tabs[1].getState().slice.items
      return [items, [...saved.values()], live].map((rows) => [
        rows.length,
        ...rows.slice(1, 5).map(spell),
      ])
    })
    const merged = [500, 'one!', 'two', 'later', 'four']
    expect(outcome).toEqual([merged, merged, [500, 'one', 'two', 'first', 'four']])
  })

  test('a default that hydration filled in does not undo what another tab has set', async () => {
    const state = await inPage(async () => {
      await (await start()).save({ ui: { size: 1 }, tags: [] })
      const merge = (saved, state) => ({ ...state, ...saved, ui: { ...state.ui, ...saved.ui } })
      const open = () => start({ ui: { theme: 'light' } }, { merge })
      const [a, b] = [await open(), await open()]
      await a.save({ ui: { theme: 'dark', size: 1 }, tags: ['a'] })
      b.getState().tags.push('b')
      await b.save(({ tags }) => ({ tags }))
      const { ui, tags } = await stored()
      return { ui, tags: tags.sort() }
    })
    expect(state).toEqual({ ui: { theme: 'dark', size: 1 }, tags: ['a', 'b'] })
  })

  test('where both changed a value, the development message names syncTabs', async () => {
    const warnings = await inPage(async () => {
      const warnings = []
      console.warn = (message) => warnings.push(message)
      const [a, b] = [await start({ n: 0 }), await start({ n: 0 })]
      await a.save({ n: 1 })
      await b.save({ n: 2 })
      return [(await stored()).n, warnings.filter((message) => /syncTabs/.test(message)).length]
    })
    expect(warnings).toEqual([2, 1])
  })

  test.each([1, 15, 40])(
    'a tab that is %i writes behind overwrites none of them',
    async (writes) => {
      const state = await inPage(async (writes) => {
        const a = await start()
        await a.save({ log: [] })
        const b = await start()
        for (let n = 0; n < writes; n++) await a.save(({ log }) => ({ log: [...log, n] }))
        await b.save({ log: ['b'] })
        return stored()
      }, writes)
      expect(state.log).toEqual([...Array(writes).keys(), 'b'])
    },
  )

  test('nor does one that was the last to write before the other took over', async () => {
    const log = await inPage(async () => {
      const a = await start({ log: [] })
      const add = (tab, item) => tab.save(({ log }) => ({ log: [...log, item] }))
      for (const item of 'abc') await add(a, item)
      const b = await start()
      for (let n = 0; n < 20; n++) await add(b, n)
      await add(a, 'd')
      return (await stored()).log
    })
    expect(log).toEqual([...'abc', ...Array(20).keys(), 'd'])
  })

  test('a tab that is behind reads only what the other has changed', async () => {
    const outcome = await inPage(async () => {
      const table = collection(list(5000).map((row) => [row.id, row]))
      const first = await start()
      await first.save({ items: list(5000), slice: { table }, gone: 1, n: 15 })
      let a
      const whole = await fetched(async () => (a = await start()))
      const b = await start()
      const set = (tab, id, row) =>
        tab.save(({ slice }) => ({ slice: { table: slice.table.with(id, row) } }))
      const shares = []
      for (let turn = 0; turn < 2; turn++) {
        await set(a, `a${turn}`, turn)
        await a.save(({ items }) => ({ items: items.slice(1), gone: undefined }))
        for (let n = 0; n < 10; n++) await set(a, 7, n)
        shares.push((await fetched(() => set(b, `b${turn}`, turn))) / whole)
        shares.push((await fetched(() => set(a, 4000, turn))) / whole)
      }
      const { items, slice, ...rest } = await stored()
      const rows = [[...slice.table.keys()].slice(5000), slice.table.get(7), slice.table.get(4000)]
      return { share: Math.max(...shares), rest, items: [items.length, items[0].id], rows }
    })
    expect(outcome).toEqual({
      share: expect.toSatisfy((share) => share < 0.05),
      rest: { n: 15 },
      items: [4998, 2],
      rows: [['a0', 'b0', 'a1', 'b1'], 9, 1],
    })
  })

  test('a tab that is behind loses nothing that the other has tidied since', async () => {
    const outcome = await inPage(async () => {
      const a = await start()
      await a.save({ rows: list(8000) })
      const b = await start()
      const finish = (tab, id) =>
        tab.save(({ rows }) => ({ rows: edited(rows, id, { done: true }) }))
      const tidy = await beforeTidying(() => finish(a, 10))
      tidy()
      await finish(b, 7000)
      await finish(a, 20)
      const done = (await stored()).rows.filter(({ done }) => done)
      return [done.map(({ id }) => id), a.errors, b.errors]
    })
    expect(outcome).toEqual([[10, 20, 7000], [], []])
  })

  test('damage in what the other has changed is reported, and backed up', async () => {
    const outcome = await inPage(async () => {
      const a = await start()
      await a.save({ rows: list(2000), a: 0 })
      const b = await start()
      await a.save({ a: 1 })
      await rows([[(await rows()).find(([key]) => key[3] === 'a')[0], '{"a":']])
      await b.save({ b: 1 })
      const { rows: all, ...rest } = await stored()
      return [b.errors, (await b.persist.getBackups()).length, all.length, rest]
    })
    expect(outcome).toEqual([['corrupt'], 1, 2000, { a: 0, b: 1 }])
  })

  test('a tab of an older version does not overwrite a newer record', async () => {
    const outcome = await inPage(async () => {
      const older = await start({}, { version: 1 })
      await older.save({ n: 1 })
      await (await start({}, { version: 2, migrate: (state) => state })).save({ n: 2 })
      await older.save({ n: 3 })
      return [older.errors, await stored({}, { version: 2 })]
    })
    expect(outcome).toEqual([['newer'], { n: 2 }])
  })

  test('a tab that writes after another has cleared and saved anew leaves a whole record', async () => {
    const outcome = await inPage(async () => {
      const a = await start()
      await a.save({ rows: list(2000) })
      const b = await start()
      await a.persist.clearStorage()
      await a.save({ rows: list(1000), a: 1 })
      await b.save(({ rows }) => ({ rows: edited(rows, 5, { done: true }) }))
      const state = await stored()
      const ids = (await rows()).filter(([key]) => key[1]?.[0] === 2).map(([key]) => key[2])
      return [state.rows.length, state.rows[5].done, state.a, new Set(ids).size]
    })
    expect(outcome).toEqual([1000, true, 1, 1])
  })

  test('three tabs that add to one list at once lose and double nothing', async () => {
    const url = await serve()
    const tabs = [await open(url), await open(url), await open(url)]
    for (const tab of tabs)
      await tab.evaluate(async () => void (window.store = await start({ log: [] })))
    const add = async (first) => {
      for (let n = first; n < first + 25; n++) await store.save(({ log }) => ({ log: [...log, n] }))
      return store.errors
    }
    const errors = await Promise.all(tabs.map((tab, index) => tab.evaluate(add, index * 25)))
    const { log } = await tabs[0].evaluate(() => stored())
    expect(errors.flat()).toEqual([])
    expect(log.sort((a, b) => a - b)).toEqual([...Array(75).keys()])
  })

  test.each([
    ['a debounced change', { debounce: 600_000 }, 'nothing'],
    ['a debounced change', { debounce: 600_000 }, 'another tab'],
    ['two changes', {}, 'nothing'],
    ['two changes', {}, 'another tab'],
  ])('%s %j of a page that goes away count once, after %s has written', async (_, options, who) => {
    const outcome = await inPage(
      async (options, who) => {
        await (await start()).save({ log: [], rows: list(1000) })
        const [leaving, other] = [await start({}, options), await start()]
        if (who !== 'nothing')
          await other.save(({ rows }) => ({ log: ['other'], rows: rows.slice(1) }))
        const mute = () => ({ set() {}, configurable: true })
        // From here on the page that goes away hears of none of its transactions.
        const deaf = (transaction, ...args) =>
          Object.defineProperties(transaction(...args), {
            oncomplete: mute(),
            onabort: mute(),
            onerror: mute(),
          })
        await wrapping(IDBDatabase, 'transaction', deaf, () => {
          leaving.setState({ log: [1] })
          leaving.setState(({ rows }) => ({
            log: [1, 2],
            rows: rows.toSpliced(500, 0, { id: 'new' }),
          }))
          dispatchEvent(new Event('pagehide'))
        })
        const read = async () => {
          const { log, rows } = (await indexedDBStorage().getItem('app')).state
          return [
            log.filter((item) => item !== 'other'),
            log.length,
            rows.length,
            rows.findIndex(({ id }) => id === 'new'),
          ]
        }
        const next = await read()
        await other.save({ more: 1 })
        return [next, await read(), (await rows()).filter(([key]) => key[1]?.[0] === 0)]
      },
      options,
      who,
    )
    const expected = who === 'nothing' ? [[1, 2], 2, 1001, 500] : [[1, 2], 3, 1000, 499]
    expect(outcome).toEqual([expected, expected, []])
  })

  test('a page that comes back after pagehide has its changes saved once', async () => {
    const logs = await inPage(async () => {
      await (await start()).save({ log: [] })
      const [a, b] = [await start(), await start()]
      await b.save({ log: ['b'] })
      a.setState({ log: [1] })
      a.setState({ log: [1, 2] })
      dispatchEvent(new Event('pagehide'))
      await Promise.all([b.save({ log: ['b', 'c'] }), a.persist.flush()])
      await a.save({ log: [1, 2, 3] })
      return (await stored()).log.sort()
    })
    expect(logs).toEqual([1, 2, 3, 'b', 'c'])
  })

  test.each([
    ['close', 'nothing'],
    ['close', 'another tab'],
    ['reload', 'another tab'],
  ])('a debounced change outlasts a real %s, after %s has written', async (leave, who) => {
    const url = await serve()
    const [other, leaving] = [await open(url), await open(url)]
    const log = who === 'nothing' ? [] : ['other']
    await leaving.evaluate(async () => {
      window.store = await start({ log: [] }, { debounce: 600_000 })
    })
    if (log.length)
      await other.evaluate(async () => (await start({ log: [] })).save({ log: ['other'] }))
    await leaving.evaluate(() => void store.setState({ log: ['mine'] }))
    await leaving[leave]()
    const read = () => other.evaluate(() => stored())
    await expect.poll(read, PATIENT).toEqual({ log: [...log, 'mine'] })
    await other.evaluate(async () => (await start()).save({ n: 1 }))
    expect(await read()).toEqual({ log: [...log, 'mine'], n: 1 })
  })

  test('a page that closes as it replaces a long list takes nothing from the record', async () => {
    const url = await serve()
    const [other, leaving] = [await open(url), await open(url)]
    await other.evaluate(async () => (window.store = await start()).save({ rows: list(500) }))
    await leaving.evaluate(async () => void (window.store = await start({}, { debounce: 600_000 })))
    await other.evaluate(() => store.save(({ rows }) => ({ rows: [...rows, { id: 'other' }] })))
    await leaving.evaluate(() => void store.setState({ rows: list(900).slice(500) }))
    await leaving.close()
    const read = async () => {
      const store = await start({ rows: [] })
      const ids = store.getState().rows.map(({ id }) => id)
      return [store.errors, ids.length, ids.includes('other'), ids.includes(899)]
    }
    await expect.poll(() => other.evaluate(read), PATIENT).toEqual([[], 401, true, true])
  })

  test('a note that turns up late does not bring its change a second time', async () => {
    const outcome = await inPage(async () => {
      const store = await start({ log: [] })
      store.setState({ log: [1] })
      dispatchEvent(new Event('pagehide'))
      const copies = Object.entries(localStorage)
      await store.persist.flush()
      const left = localStorage.length
      const other = await start()
      for (let n = 0; n < 20; n++) await other.save({ n })
      localStorage.setItem(...copies[0])
      return [left, await stored(), localStorage.length]
    })
    expect(outcome).toEqual([0, { log: [1], n: 19 }, 0])
  })

  if (!canFreeze) return
  test('a tab that is frozen in the middle of a write blocks no other', async () => {
    const url = await serve()
    const [frozen, other] = [await open(url), await open(url)]
    await frozen.evaluate(async () => {
      const store = await start()
      await store.save({ a: 0 })
      document.addEventListener('freeze', () => store.setState({ a: 1 }))
    })
    await frozen.freeze()
    await other.evaluate(async () => (await start()).save({ b: 1 }))
    expect(await other.evaluate(() => stored())).toEqual({ a: 1, b: 1 })
    await frozen.resume()
  })
}
