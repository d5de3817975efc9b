import { cpSync, existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, it } from 'vitest'
import { pack } from '../support/pack.mjs'
import { ROOT, run, scratchFolders, writeFiles } from '../support/scratch.mjs'

const folder = scratchFolders()

async function appWith(...packages) {
  const app = folder({ 'package.json': '{ "private": true }' })
  await run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages)
  return app
}

/** Runs `body` by `import` and by `require`, with the names that `imports` lists for each module. */
function runBothWays(app, imports, body) {
  const lines = (line) => Object.entries(imports).map(line).join('\n')
  writeFiles(app, {
    'app.mjs': lines(([from, names]) => `import { ${names} } from '${from}'`) + body,
    'app.cjs': lines(([from, names]) => `const { ${names} } = require('${from}')`) + body,
  })
  return Promise.all(
    ['app.mjs', 'app.cjs'].map(async (file) => JSON.parse(await run(app, process.execPath, file))),
  )
}

const FOUR_MIDDLEWARE = `
const disk = new Map(), sent = [], logged = []
const storage = createJSONStorage(() => ({ getItem: (key) => disk.get(key), setItem: (key, text) => disk.set(key, text), removeItem() {} }))
const connection = { init() {}, subscribe() {}, send: (action) => sent.push(action.type) }
globalThis.window = { __REDUX_DEVTOOLS_EXTENSION__: { connect: () => connection } }
const config = (set) => ({ list: [], add: (item) => set((draft) => draft.list.push(item)) })
const sink = (record) => record.origin === 'program' && logged.push(record.action)
const load = () => create(devtools(persist(logger(immer(config), { sink }), { name: 'app', storage })))
load().getState().add('a')
console.log(JSON.stringify({ list: load().getState().list, sent, logged }))
`
const RESULT = { list: ['a'], sent: ['add'], logged: ['add'] }
const ALL_IN_ONE = {
  stapel: 'create',
  'stapel/middleware': 'persist, createJSONStorage, devtools, logger',
  'stapel/middleware/immer': 'immer',
}

it('runs a four-middleware store from the tarball', async () => {
  const app = await appWith(pack(folder()), 'react', 'immer')
  expect(await runBothWays(app, ALL_IN_ONE, FOUR_MIDDLEWARE)).toEqual([RESULT, RESULT])
})

it('runs one from the scoped tarballs', async () => {
  const names = ['core', 'react', 'persist', 'devtools', 'immer', 'logger']
  const app = await appWith(...names.map((name) => pack(folder(), `packages/${name}`)))
  const imports = {
    '@stapel/react': 'create',
    '@stapel/persist': 'persist, createJSONStorage',
    '@stapel/devtools': 'devtools',
    '@stapel/logger': 'logger',
    '@stapel/immer': 'immer',
  }
  expect(await runBothWays(app, imports, FOUR_MIDDLEWARE)).toEqual([RESULT, RESULT])
})

it('runs one from a git URL', { timeout: 600_000 }, async () => {
  // A repository of the working tree, so that uncommitted changes are tested too.
  const repository = folder()
  const ignored = ['.git', 'node_modules', 'dist', 'build']
  cpSync(ROOT, repository, {
    recursive: true,
    filter: (path) => path === ROOT || !ignored.includes(basename(path)),
  })
  const git = (...args) =>
    run(
      repository,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.com',
      '-c',
      'commit.gpgsign=false',
      ...args,
    )
  await git('init')
  await git('add', '.')
  await git('commit', '-m', 'Snapshot')
  const app = await appWith(`git+${pathToFileURL(repository)}`, 'react', 'immer')
  expect(await runBothWays(app, ALL_IN_ONE, FOUR_MIDDLEWARE)).toEqual([RESULT, RESULT])
})

it('loads everything but the hooks and immer with neither React nor immer installed', async () => {
  const app = await appWith(pack(folder()))
  expect(['react', 'immer'].filter((name) => existsSync(join(app, 'node_modules', name)))).toEqual(
    [],
  )
  const imports = {
    'stapel/vanilla': 'createStore',
    'stapel/vanilla/shallow': 'shallow',
    'stapel/middleware': 'undoable',
    'stapel/slices': 'slice',
    'stapel/storage': 'indexedDBStorage',
    'stapel/testing': 'resetAllStores',
  }
  const body = '\nconsole.log(shallow(createStore(undoable(slice({ n: 1 }))).getState(), { n: 1 }))'
  expect(await runBothWays(app, imports, body)).toEqual([true, true])
})
