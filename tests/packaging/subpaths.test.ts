import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { compile, errorsOf } from '../support/compiler.mjs'
import { ROOT, run, scratchFolders } from '../support/scratch.mjs'
import { install } from './release/install'

const app = install(scratchFolders()(), ROOT)

const { exports, typesVersions } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
const subpaths = Object.keys(exports).filter((path) => !path.endsWith('.json'))

/** For each subpath: its middleware around `config`, and a use of what that adds to the types. */
const USES = {
  combine: ['combine({ n: 0 }, () => ({ text: "" }))', 'store.getState().text'],
  computed: ['computed(config)'],
  devtools: ['devtools(config, { name: "a" })', 'store.devtools.cleanup()'],
  immer: ['immer(config)', 'store.setState((draft) => void draft.n++)'],
  logger: ['logger(config, { redact: ["n"] })'],
  persist: ['persist(config, { name: "a" })', 'store.persist.getOptions().partialize?.({ n: 1 })'],
  redux: ['redux((state, _: { type: "a" }) => state, { n: 0 })', 'store.dispatch({ type: "a" })'],
  ssrSafe: ['unstable_ssrSafe(config)'],
  stack: ['stack({})(config)'],
  subscribeWithSelector: [
    'subscribeWithSelector(config)',
    'store.subscribe((state) => state.n, (n) => n.toFixed())',
  ],
  tracked: ['tracked(config)'],
  undoable: ['undoable(config, { limit: 1 })', 'store.history.undo()'],
}
const nameIn = (call) => call.match(/\w+/)[0]

it('has a subpath for each middleware', () => {
  expect(subpaths.filter((path) => path.startsWith('./middleware/'))).toEqual(
    Object.keys(USES).map((name) => `./middleware/${name}`),
  )
})

describe.each(Object.entries(USES))('stapel/middleware/%s', (subpath, [call, use = '']) => {
  it('exports what stapel/middleware does under the same names', async () => {
    const all = {
      ...(await import('stapel/middleware')),
      ...(await import('stapel/middleware/immer')),
    }
    const own = await import(/* @vite-ignore */ `stapel/middleware/${subpath}`)
    expect(own[nameIn(call)]).toBeTypeOf('function')
    for (const name of Object.keys(own)) expect(own[name]).toBe(all[name])
  })

  it('types a store when imported alone, also for a library that emits declarations', () => {
    const source = `import { createStore, type StateCreator } from 'stapel/vanilla'
      import { ${nameIn(call)} } from 'stapel/middleware/${subpath}'
      const config: StateCreator<{ n: number }> = () => ({ n: 0 })
      export const store = createStore(${call})
      ${use}
      store.getState().n.toFixed()
      // @ts-expect-error
      store.getState().n.length`
    const options = { noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: app }
    expect(errorsOf(compile({ [join(app, 'alone.ts')]: source }, options))).toEqual([])
  })
})

it('gives every subpath types under the older module resolution too', () => {
  for (const path of subpaths.filter((path) => path !== '.')) {
    expect(typesVersions['*'][path.slice(2)]).toEqual([exports[path].default.types])
  }
})

describe('under the react-native condition', () => {
  /** The names of each subpath, and the folders of `dist` that its code came from. */
  async function load(mode, ...flags) {
    const code = `process.env.NODE_ENV = '${mode}'
      const names = ${JSON.stringify(subpaths)}.map((path) => Object.keys(require('stapel' + path.slice(1))).sort())
      const files = Object.keys(require.cache).filter((file) => !/node_modules|switch/.test(file))
      console.log(JSON.stringify({ names, folders: [...new Set(files.map((file) => file.match(/dist.(\\w+)/)[1]))] }))`
    return JSON.parse(await run(ROOT, process.execPath, ...flags, '-e', code))
  }

  it.each([
    ['development', 'cjs'],
    ['production', 'native'],
  ])('every subpath has its names in %s, from one copy', async (mode, folder) => {
    const { names } = await load(mode)
    expect(await load(mode, '--conditions=react-native')).toEqual({ names, folders: [folder] })
  })

  it('import and require reach the same files', () => {
    for (const path of subpaths) {
      expect(exports[path].import['react-native']).toBe(exports[path].default['react-native'])
    }
  })
})
