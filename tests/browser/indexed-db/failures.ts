import { expect, test } from 'vitest'

export function testFailures({ name, inPage }) {
  test('a connection that is closed with no event is reopened, and the write is retried', async () => {
    const outcome = await inPage(async () => {
      const store = await start()
      let connection
      function capture(begin, ...args) {
        const transaction = begin(...args)
        connection = transaction.db
        return transaction
      }
      await wrapping(IDBDatabase, 'transaction', capture, () => store.save({ n: 1 }))
      connection.close()
      await store.save({ n: 2 })
      return [store.errors, await stored()]
    })
    expect(outcome).toEqual([[], { n: 2 }])
  })

  test('so is one whose transactions fail, even after they have been stored', async () => {
    const outcome = await inPage(async () => {
      const store = await start()
      await store.save({ log: [] })
      let dead
      function lose(begin, ...args) {
        const transaction = begin(...args)
        if ((dead ??= transaction.db) !== transaction.db) return transaction
        const fail = () => transaction.onabort()
        transaction.addEventListener('complete', fail)
        return Object.defineProperty(transaction, 'oncomplete', { set() {} })
      }
      await wrapping(IDBDatabase, 'transaction', lose, () => store.save({ log: [1] }))
      return [store.errors, await stored()]
    })
    expect(outcome).toEqual([[], { log: [1] }])
  })

  test('a write that never answers is reported, and the next goes to a new connection', async () => {
    const outcome = await inPage(async () => {
      const store = await start()
      await store.save({ log: [] })
      const deaf = (begin, ...args) =>
        Object.defineProperty(begin(...args), 'oncomplete', { set() {} })
      const { setTimeout: wait } = window
      window.setTimeout = (task, delay) => wait(task, delay / 100)
      const hung = wrapping(IDBDatabase, 'transaction', deaf, () => store.setState({ log: [1] }))
      window.setTimeout = wait
      await hung
      await store.save({ log: [1, 2] })
      return [store.errors, await stored()]
    })
    expect(outcome).toEqual([['write'], { log: [1, 2] }])
  })

  test('a Blob is saved or reported, and later writes go on', async () => {
    const outcome = await inPage(async () => {
      const store = await start()
      await store.save({ n: 1 })
      const isSaved = await store.save({ n: 2, file: new Blob(['hi']) }).then(
        () => true,
        () => false,
      )
      const { n, file } = await stored()
      const text = await file?.text()
      await store.save({ n: 3, file: null })
      return { isSaved, n, text, errors: [...new Set(store.errors)], later: await stored() }
    })
    const later = { n: 3, file: null }
    expect(outcome).toEqual(
      name === 'WebKit'
        ? { isSaved: false, n: 1, errors: ['write'], later }
        : { isSaved: true, n: 2, text: 'hi', errors: [], later },
    )
  })

  test('a write that fails half way leaves the last record whole', async () => {
    const outcome = await inPage(async () => {
      const store = await start()
      await store.save({ rows: list(2000) })
      let puts = 0
      // A key that is taken makes a real request fail, as a full disk would.
      function fail(put, value, key) {
        return ++puts % 20 ? put(value, key) : this.add(value, ['app'])
      }
      const next = { rows: list(2000).reverse() }
      await wrapping(IDBObjectStore, 'put', fail, () => store.save(next).catch(() => {}))
      const state = JSON.stringify(await stored())
      return [{ rows: list(2000) }, next].some((whole) => JSON.stringify(whole) === state)
    })
    expect(outcome).toBe(true)
  })
}
