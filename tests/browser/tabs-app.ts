// The page of the tests with several tabs. It can run today's package or the released one.
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { releaseFolder } from '../support/release.mjs'
import { bundle, serve } from '../support/serve'

const app = (from) => `
  import * as core from '${from('vanilla', 'core/index')}'
  import { persist } from '${from('middleware')}'
  import { immer } from '${from('middleware/immer')}'
  import { slices } from '${from('slices')}'
  import { createJSONStorage, indexedDBStorage, syncTabs } from '${from('storage')}'

  const storages = {
    localStorage: () => createJSONStorage(() => localStorage),
    sessionStorage: () => createJSONStorage(() => sessionStorage),
    IndexedDB: (database) => indexedDBStorage(database && { database }),
    // An app's own, which the package cannot tell from any other.
    wrapped: () => createJSONStorage(() => ({
      getItem: async (key) => localStorage.getItem(key),
      setItem: async (key, text) => localStorage.setItem(key, text),
      removeItem: async (key) => localStorage.removeItem(key),
    })),
  }
  const urls = {
    '~standard': {
      validate: (state) => typeof state.home === 'string'
        ? { value: { ...state, home: new URL(state.home) } }
        : { issues: [{ message: 'not a string' }] },
    },
  }

  const { createStore } = core
  Object.assign(window, core)
  window.stores = {}
  window.errors = []
  window.sleep = (time) => new Promise((resolve) => setTimeout(resolve, time))

  async function make({ kind, database, sync, initial, inSlice, hasUrls, ...options }) {
    const config = inSlice ? slices({ part: immer(() => initial) }) : () => initial
    const store = createStore(persist(config, {
      name: 'app',
      storage: storages[kind](database),
      sync: sync ? syncTabs() : undefined,
      schema: hasUrls ? urls : undefined,
      onError: (error) => errors.push(error.code === 'write' ? error.message : error.code),
      ...options,
    }))
    // WebKit's automation profile forgets a database once its connections have been collected.
    ;(window.made ??= []).push(store)
    await store.persist.ready()
    return store
  }
  window.start = async (setup) => {
    window.store = stores[setup.name ?? 'app'] = await make(setup)
    return store.getState()
  }
  // What a tab that opened now would load.
  window.load = async (setup) => (await make({ ...setup, sync: false })).getState()
  window.save = (update) => {
    store.setState(update)
    return store.persist.flush()
  }
`

const page = (script) => `<!doctype html><script src="${script}"></script>`
const released = (subpath, file = `stapel/${subpath}`) =>
  join(releaseFolder(), `dist/esm/${file}.js`)

let scripts

/** Serves the pages on a port of their own, and so with empty storage, until the test ends. */
export async function serveTabs() {
  scripts ??= Promise.all(
    [(subpath) => `stapel/${subpath}`, released].map((from) =>
      bundle(app(from), { mode: 'production' }),
    ),
  )
  const [current, old] = await scripts
  const server = await serve({
    '/': page('/app.js'),
    '/next': page('/app.js'),
    '/old': page('/old.js'),
    '/app.js': current,
    '/old.js': old,
  })
  onTestFinished(server.close)
  return server.url
}
