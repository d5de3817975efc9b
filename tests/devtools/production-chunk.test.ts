import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { spawnSync } from 'node:child_process'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { build } from 'esbuild'
import { describe, expect, it, onTestFinished } from 'vitest'
import { buildWithVite } from './vite-build.js'

const PACKAGES = {
  stapel: ['stapel/vanilla', 'stapel/middleware'],
  '@stapel/devtools': ['@stapel/core', '@stapel/devtools'],
}

/** A program that prints, when it ends, what the extension was told. */
const program = ([core, middleware], body) => `
  import { batch, createStore } from '${core}'
  import { devtools } from '${middleware}'
  const told = []
  globalThis.window = { __REDUX_DEVTOOLS_EXTENSION__: { connect: () => ({
    init: (state) => told.push(['init', state]),
    send: ({ type }, state) => told.push([type, state]),
    subscribe() {},
    unsubscribe: () => told.push(['closed']),
  }) } }
  process.on('exit', () => console.log(JSON.stringify(told)))
  const make = (options) => createStore(devtools((set) => ({
    n: 0,
    inc: () => set(({ n }) => ({ n: n + 1 })),
    double: () => set(({ n }) => ({ n: n * 2 })),
  }), options))
  ${body}`

const CHUNKS = { format: 'esm', splitting: true, conditions: ['production'] }

/** Builds `code` for production and runs it, without the files that `isLost` picks. */
async function run(code, options, isLost = (_text) => false) {
  const outdir = mkdtempSync(join(tmpdir(), 'stapel-chunk-'))
  onTestFinished(() => rmSync(outdir, { recursive: true }))
  const { outputFiles } = await build({
    stdin: { contents: code, resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    write: false,
    tsconfigRaw: {},
    define: { 'process.env.NODE_ENV': '"production"' },
    outdir,
    outExtension: { '.js': options.format === 'esm' ? '.mjs' : '.cjs' },
    ...options,
  })
  for (const { path, text } of outputFiles) if (!isLost(text)) writeFileSync(path, text)
  const entry = outputFiles.find(({ path }) => basename(path).startsWith('stdin')).path
  const { stdout, stderr, status } = spawnSync(process.execPath, [entry], { encoding: 'utf8' })
  expect(status, stderr).toBe(0)
  return { told: JSON.parse(stdout), stderr }
}

const isConnection = (text) => text.includes('TOGGLE_ACTION')

describe.each(Object.entries(PACKAGES))('a production build of %s', (_name, entries) => {
  it('has DevTools in a chunk that the page does not load, and one core', async () => {
    const files = await buildWithVite(program(entries, 'make()'))
    const having = (text) => Object.keys(files).filter((path) => files[path].includes(text))
    expect(having('TOGGLE_ACTION')).toHaveLength(1)
    const [chunk] = having('TOGGLE_ACTION')
    expect(files['/']).not.toContain(chunk)
    for (const text of ['$jsan', 'executeDispatch']) expect(having(text)).toEqual([chunk])
    expect(Object.values(files).join().split('setState loop')).toHaveLength(2)
  })

  it.each([
    ['with chunks', CHUNKS],
    ['as one script', { format: 'iife', conditions: ['production'] }],
    ['without the production condition', { format: 'iife' }],
  ])('misses no change and no name with enabled, %s', async (_title, options) => {
    const body = `
      const store = make({ enabled: true })
      const { inc, double } = store.getState()
      inc()
      batch(store, () => [double(), inc()])
      Promise.resolve().then(double)
      setTimeout(() => (inc(), store.devtools.cleanup(), inc()))`
    const { told } = await run(program(entries, body), options)
    expect(told).toEqual([
      ['init', { n: 0 }],
      ['inc', { n: 1 }],
      ['double', { n: 3 }],
      ['double', { n: 6 }],
      ['inc', { n: 7 }],
      ['closed'],
    ])
  })
})

describe('the chunk', () => {
  const runWith = (body, isLost?) => run(program(PACKAGES.stapel, body), CHUNKS, isLost)

  it("keeps the order of a group's changes", async () => {
    const { told } = await runWith(`
      const [a, b] = ['a', 'b'].map((store) => make({ enabled: true, name: 'app', store }))
      for (const store of [b, a, b]) store.getState().inc()`)
    expect(told.slice(2).map(([type, { a, b }]) => [type, a.n, b.n])).toEqual([
      ['b/inc', 0, 1],
      ['a/inc', 1, 1],
      ['b/inc', 1, 2],
    ])
  })

  it('is asked for only if DevTools is enabled and the extension is there', async () => {
    const body = 'make().getState().inc(); window = {}; make({ enabled: true }).getState().inc()'
    expect(await runWith(body, isConnection)).toEqual({ told: [], stderr: '' })
  })

  it('is reported once if it cannot be loaded, and the store works on', async () => {
    const body = `
      const { getState } = make({ enabled: true })
      getState().inc()
      setTimeout(() => (getState().inc(), told.push(getState().n)), 50)`
    const { told, stderr } = await runWith(body, isConnection)
    expect([told, stderr.match(/\[stapel\/devtools]/g).length]).toEqual([[2], 1])
  })
})

it('connects at once under CommonJS, whatever the conditions', () => {
  const code = program(PACKAGES.stapel, 'make({ enabled: true }).getState().inc(); process.exit()')
  const script = code.replace(/import (.*) from (.*)/g, 'const $1 = require($2)')
  const { stdout } = spawnSync(process.execPath, ['--conditions=production', '-e', script], {
    cwd: import.meta.dirname,
    env: { ...process.env, NODE_ENV: 'production' },
    encoding: 'utf8',
  })
  expect(JSON.parse(stdout).map(([type]) => type)).toEqual(['init', 'inc'])
})
