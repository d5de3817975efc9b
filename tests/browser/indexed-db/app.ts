import { onTestFinished } from 'vitest'
import { releaseFolder } from '../../support/release.mjs'
import { bundle, serve } from '../../support/serve'

const release = `${releaseFolder()}/dist/esm`

// A page can hold several stores, each with a connection of its own, which then act as tabs do.
const APP = `
  import { createStore } from 'stapel/vanilla'
  import { collection } from 'stapel/collection'
  import { persist } from 'stapel/middleware'
  import { slices } from 'stapel/slices'
  import { indexedDBStorage } from 'stapel/storage'
  import { createStore as createReleased } from '${release}/core/index.js'
  import { persist as persistReleased } from '${release}/stapel/middleware.js'
  import { indexedDBStorage as storageReleased } from '${release}/stapel/storage.js'

  // Under automation, WebKit forgets a database once its last connection has been collected.
  const stores = []
  const starter = (createStore, persist, indexedDBStorage) => async (initial = {}, options) => {
    const errors = []
    const store = createStore(persist(() => initial, {
      name: 'app',
      storage: indexedDBStorage(),
      onError: (error) => errors.push(error.code),
      ...options,
    }))
    stores.push(store)
    await store.persist.ready()
    const save = (update, replace) => {
      store.setState(update, replace)
      return store.persist.flush()
    }
    return Object.assign(store, { errors, save })
  }
  const sizeOf = (value) => JSON.stringify(value).replaceAll('\\\\"', '"').length

  Object.assign(window, {
    collection,
    createStore,
    indexedDBStorage,
    persist,
    slices,
    sizeOf,
    start: starter(createStore, persist, indexedDBStorage),
    startReleased: starter(createReleased, persistReleased, storageReleased),
    stored: async (...args) => (await start(...args)).getState(),
    list: (length) => Array.from({ length }, (_, id) => ({ id, title: 'Row ' + id, done: false })),
    edited: (items, id, change) => items.map((item) => (item.id === id ? { ...item, ...change } : item)),

    /** Puts the given rows in the database, and resolves to all that it then holds. */
    rows: (added = []) => new Promise((resolve) => {
      indexedDB.open('stapel').onsuccess = ({ target: { result: database } }) => {
        const records = database.transaction('records', 'readwrite').objectStore('records')
        for (const [key, value] of added) value === undefined ? records.delete(key) : records.put(value, key)
        const [keys, values] = [records.getAllKeys(), records.getAll()]
        records.transaction.oncomplete = () => {
          database.close()
          resolve(keys.result.map((key, index) => [key, values.result[index]]))
        }
      }
    }),

    /** Runs \`work\` with a method wrapped. The wrapper gets the original, bound, and the arguments. */
    async wrapping(type, method, wrapper, work) {
      const original = type.prototype[method]
      type.prototype[method] = function (...args) {
        return wrapper.call(this, original.bind(this), ...args)
      }
      try {
        return await work()
      } finally {
        type.prototype[method] = original
      }
    },

    /** Runs \`work\`, and gives a function that lets the minute pass until the rows are tidied. */
    async beforeTidying(work) {
      const { setTimeout: wait } = window
      const due = []
      window.setTimeout = (task, delay) => (delay === 60_000 ? due.push(task) : wait(task, delay))
      await work().finally(() => (window.setTimeout = wait))
      return () => due.forEach((task) => task())
    },
    holds: async (text) => JSON.stringify(await rows()).includes(text),

    /** The number of characters that \`work\` reads from the database. */
    async fetched(work) {
      let size = 0
      function count(read, ...args) {
        const request = read(...args)
        request.addEventListener('success', () => (size += sizeOf([request.result])))
        return request
      }
      await wrapping(IDBObjectStore, 'get', count, () => wrapping(IDBObjectStore, 'getAll', count, work))
      return size
    },

    /** The number of characters that \`work\` puts in the database. */
    async written(work) {
      let size = 0
      const count = (write, value, key) => ((size += sizeOf([key, value])), write(value, key))
      await wrapping(IDBObjectStore, 'put', count, () => wrapping(IDBObjectStore, 'add', count, work))
      return size
    },
  })
`

let script

/** The address of the app, on a new port and so with an empty database. */
export async function serveIndexedDBApp() {
  script ??= await bundle(APP)
  const server = await serve({
    '/': '<!doctype html><script src="/app.js"></script>',
    '/app.js': script,
  })
  onTestFinished(() => server.close())
  return server.url
}
