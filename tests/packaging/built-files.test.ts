import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { compileFunction, createContext, runInNewContext } from 'node:vm'
import { expect, it, vi } from 'vitest'
import { ROOT } from '../support/scratch.mjs'
import { bundle } from '../support/serve'

const require = createRequire(import.meta.url)
const { exports: subpaths } = require('stapel/package.json')
const ENTRIES = Object.keys(subpaths)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => `stapel${path.slice(1)}`)
const production = (code) =>
  bundle(code, { mode: 'production', minify: true, format: 'esm', external: ['react', 'immer'] })

it('contain no import.meta', () => {
  const files = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((file) =>
    file.endsWith('.js'),
  )
  expect(files.length).toBeGreaterThan(50)
  expect(
    files.filter((file) => readFileSync(join(ROOT, 'dist', file), 'utf8').includes('import.meta')),
  ).toEqual([])
})

it('load and run where process is undefined', () => {
  const parsingContext = createContext({
    console: { ...console, log() {}, groupCollapsed() {} },
    performance,
  })
  const modules = new Map()
  function load(file) {
    if (!modules.has(file)) {
      modules.set(file, {})
      const requireNext = (id) => (id.startsWith('.') ? load(join(dirname(file), id)) : require(id))
      compileFunction(readFileSync(file, 'utf8'), ['exports', 'require'], { parsingContext })(
        modules.get(file),
        requireNext,
      )
    }
    return modules.get(file)
  }
  const all = Object.assign({}, ...ENTRIES.map((entry) => load(require.resolve(entry))))
  const middleware = ['devtools', 'persist', 'logger', 'undoable', 'immer', 'tracked', 'computed']
  const store = all.create(
    middleware.reduce(
      (config, name) => all[name](config, { name: 'app' }),
      () => ({ n: 0 }),
    ),
  )
  store.setState((draft) => void draft.n++)
  expect(store.getState().n).toBe(1)
})

it('cost nothing until something is imported from them', async () => {
  expect(await production(`export { createStore } from 'stapel'`)).not.toMatch(
    /react|persist|immer/,
  )
  expect(await production(`export { persist } from 'stapel/middleware'`)).not.toMatch(
    /indexedDB|BroadcastChannel|DEVTOOLS|Proxy/,
  )
})

it('drop development warnings from a production bundle', async () => {
  const code = ENTRIES.map((entry, index) => `export * as entry${index} from '${entry}'`).join('\n')
  const [development, built] = [
    await bundle(code, { external: ['react', 'immer'] }),
    await production(code),
  ]
  for (const text of [
    'An updater returned nothing',
    'needs a config function',
    'will freeze',
    'immerable',
  ]) {
    expect(development).toContain(text)
    expect(built).not.toContain(text)
  }
})

it.each([
  ['development', {}, 1],
  ['production', {}, 0],
  ['production', { enabled: true }, 1],
])('in %s with %j, connect to DevTools %i times', async (mode, options, count) => {
  const code = `import { createStore } from 'stapel/vanilla'
    import { devtools } from 'stapel/middleware'
    createStore(devtools(() => ({}), ${JSON.stringify(options)}))`
  const connect = vi.fn(() => ({ init() {}, subscribe() {} }))
  runInNewContext(await bundle(code, { mode }), {
    setTimeout,
    clearTimeout,
    window: { __REDUX_DEVTOOLS_EXTENSION__: { connect } },
  })
  expect(connect).toHaveBeenCalledTimes(count)
})

it('let the middleware of one copy work on a store of another', async () => {
  const store = (await import('stapel/vanilla')).createStore(
    require('stapel/middleware').undoable(() => 0),
  )
  store.setState(1)
  store.history.undo()
  expect(store.getState()).toBe(0)
})
