import { afterAll, beforeAll, expect, it } from 'vitest'
import { buildWithVite } from '../devtools/vite-build.js'
import { inEachEngine } from '../support/engines/index.mjs'
import { bundle, serve } from '../support/serve.js'

// WebKit drops a function from the stack if its last act is to return a call, so none here does.
const APP = `
  import { batch, createStore } from 'stapel/vanilla'
  import { devtools, undoable } from 'stapel/middleware'
  import { immer } from 'stapel/middleware/immer'
  import { slices } from 'stapel/slices'

  // A global of this name makes a bundler rename the store's own function.
  window.taken = typeof setState

  const logs = {}
  window.__REDUX_DEVTOOLS_EXTENSION__ = {
    connect: (options) => ({
      init: () => (logs[options.name] = []),
      subscribe() {},
      send: ({ type }) => logs[options.name].push({ type, trace: options.trace() }),
    }),
  }

  const actions = (set) => ({
    n: 0,
    inc: () => {
      set((state) => ({ n: state.n + 1 }))
    },
    load: async () => {
      set({ loading: true })
      await new Promise((resolve) => setTimeout(resolve))
      set({ loading: false })
    },
    async save() {
      await null
      set({ saved: true })
    },
    later: async () => {
      await null
      set({ late: true })
    },
  })
  const session = {
    logOut(store) {
      store.setState({ n: -1 })
    },
  }

  async function use(name, config, pick = (state) => state) {
    const store = createStore(devtools(config, { name, enabled: true, trace: true }))
    const own = pick(store.getState())
    own.inc()
    session.logOut(store)
    ;[0].forEach(() => {
      batch(store, () => {
        own.inc()
        own.inc()
      })
    })
    await own.load()
    await own.save()
    await own.later()
    await new Promise((resolve) =>
      setTimeout(() => {
        store.setState({ n: 0 })
        resolve()
      }),
    )
  }
  Promise.all([
    use('plain', actions),
    use('stacked', undoable(immer(actions))),
    use('sliced', immer(slices({ cart: actions })), (state) => state.cart),
  ]).then(() => (window.logs = logs))`

const page = (code) => ({ '/': '<script type="module" src="/app.js"></script>', '/app.js': code })
const BUILDS = {
  'a bundle that renames setState': async () => {
    const code = await bundle(APP, { format: 'esm' })
    expect(code).toMatch(/setState\d+ = \(update, replace, action\)/)
    return page(code)
  },
  'a minified bundle': async () => page(await bundle(APP, { format: 'esm', minify: true })),
  "Vite's production build": () => buildWithVite(APP),
}

const servers = {}
beforeAll(async () => {
  for (const [title, build] of Object.entries(BUILDS)) servers[title] = await serve(await build())
})
afterAll(() => Object.values(servers).forEach((server) => server.close()))

inEachEngine('actions', ({ name: engine, open }) => {
  it.each(Object.keys(BUILDS))('have their names, and lead their traces, in %s', async (build) => {
    const tab = await open(servers[build].url)
    const logs = await tab.waitFor('window.logs?.sliced?.length >= 8 && logs')
    for (const [store, prefix] of Object.entries({ plain: '', stacked: '', sliced: 'cart/' })) {
      // WebKit never shows whose body this is.
      const later = engine === 'WebKit' ? 'anonymous' : 'later'
      const own = ['inc', 'load', 'load', 'save', later].map((name) => prefix + name)
      const types = logs[store].map(({ type }) => type)
      expect(types, store).toEqual([`${prefix}inc`, 'logOut', ...own, 'anonymous'])
      const leaders = logs[store].map(({ trace }) => trace.replace('Error\n', '').split('\n')[0])
      expect(leaders.slice(0, 3).join('\n'), store).toMatch(/\binc\b.*\n.*\blogOut\b.*\n.*\binc\b/)
    }
  })
})
