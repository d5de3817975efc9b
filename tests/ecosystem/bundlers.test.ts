import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { beforeAll, describe, expect, it } from 'vitest'
import { ROOT, run, writeFiles } from '../support/scratch.mjs'
import { BARE, expectSmallStart, WITH_STORE } from './support/four'
import { installed } from './support/install'

const folder = installed('bundlers')
const node = (...args) => run(folder, process.execPath, ...args)
const read = (...path) => readFileSync(join(folder, ...path), 'utf8')

describe('Metro, set up as for React Native', () => {
  const app = (hooks, middleware) => `
    import { create } from '${hooks}'
    import { createJSONStorage, persist } from '${middleware}'
    const useCount = create(persist(
      (set) => ({ count: 0, inc: () => set(({ count }) => ({ count: count + 1 })) }),
      { name: 'count', storage: createJSONStorage(() => globalThis.asyncStorage) },
    ))
    globalThis.useCount = useCount
    globalThis.done = useCount.persist.ready().then(() => useCount.getState().inc())`
  const APPS = {
    'bare.js': "import React from 'react'; globalThis.React = React",
    'pair.js': app('zustand/react/create', 'zustand/middleware/persist'),
    'hooks.js': app('zustand/react', 'zustand/middleware/persist'),
    'root.js': app('zustand', 'zustand/middleware/persist'),
    'all.js': app('zustand', 'zustand/middleware'),
  }
  const bundleOf = (entry, mode = 'production') => read(`${entry}.${mode}.bundle`)
  const added = (entry) => bundleOf(entry).length - bundleOf('bare.js').length

  beforeAll(async () => {
    writeFiles(folder, APPS)
    await node('metro.cjs', 'production', ...Object.keys(APPS))
    await node('metro.cjs', 'development', 'hooks.js')
  })

  // The first is the budget of `create` and `persist`. The others are a little above today's sizes.
  it.each([
    ['pair.js', 45_000],
    ['hooks.js', 54_000],
    ['root.js', 71_000],
    ['all.js', 240_000],
  ])('adds less to %s than %i minified bytes', (entry, limit) => {
    expect(added(entry)).toBeLessThan(limit)
  })

  it.each([
    ['pair.js', 'production'],
    ['hooks.js', 'production'],
    ['root.js', 'production'],
    ['all.js', 'production'],
    ['hooks.js', 'development'],
  ])('makes of %s a bundle for %s that loads and saves', async (entry, mode) => {
    let saved = '{"state":{"count":4},"version":0}'
    const asyncStorage = {
      getItem: async () => saved,
      setItem: async (_, text) => void (saved = text),
      removeItem() {},
    }
    const sandbox = { asyncStorage, console, setTimeout, clearTimeout, queueMicrotask }
    runInNewContext(`globalThis.window = globalThis;${bundleOf(entry, mode)}`, sandbox)
    await sandbox.done
    expect(saved).toBe('{"state":{"count":5},"version":0}')
  })

  it("takes an own __proto__ key for data, which Babel's object spread does not", () => {
    const sandbox = { console }
    const change = `useCount.setState(JSON.parse('{"__proto__":{"admin":true}}'))`
    const code = `globalThis.window = globalThis;${bundleOf('pair.js')};${change}`
    runInNewContext(code, sandbox)
    expect(sandbox.useCount.getState().admin).toBeUndefined()
  })

  it('keeps the development checks for development', () => {
    expect(bundleOf('hooks.js', 'development')).toContain('needs a config function')
    expect(bundleOf('all.js')).not.toContain('needs a config function')
  })
})

describe('create, persist, devtools and immer in a production build', () => {
  beforeAll(() => void writeFiles(folder, { 'src/bare.js': BARE, 'src/store.js': WITH_STORE }))

  /** Builds both apps. The script that a page loads is `main.js`; any other is loaded on demand. */
  async function check(name, build) {
    for (const app of ['bare', 'store']) await build(`./src/${app}.js`, join(folder, name, app))
    const others = readdirSync(join(folder, name, 'store')).filter((file) => file !== 'main.js')
    expect(others.map((file) => read(name, 'store', file)).join()).toContain('JUMP_TO_STATE')
    const main = read(name, 'store/main.js')
    expect(main).not.toMatch(/\b(from|import) ?["'`]\.\//)
    expectSmallStart([read(name, 'bare/main.js')], [main])
  }

  it('load no DevTools code and stay under the ceiling with Vite', () =>
    check('vite', (input, outDir) => {
      const rollupOptions = {
        input,
        output: { entryFileNames: 'main.js', chunkFileNames: '[name].js' },
      }
      writeFiles(folder, {
        'vite.config.mjs': `export default ${JSON.stringify({ build: { outDir, rollupOptions } })}`,
      })
      return node(join(ROOT, 'node_modules/vite/bin/vite.js'), 'build')
    }))

  it('load no DevTools code and stay under the ceiling with webpack', () =>
    check('webpack', (entry, path) => {
      const config = JSON.stringify({ mode: 'production', entry, output: { path } })
      return node(
        '-e',
        `require('webpack')(${config}, (error, stats) => { if (error || stats.hasErrors()) throw error ?? stats.toString() })`,
      )
    }))
})
