// Every expectation here comes from the released commit itself, so no `--update` can weaken it.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { chromiumPath, launchOptions } from '../support/chromium.mjs'
import { compile, errorsOf } from '../support/compiler.mjs'
import { releaseFolder } from '../support/release.mjs'
import { ROOT, scratchFolders, writeFiles } from '../support/scratch.mjs'
import { bundle, serve } from '../support/serve'
import { entriesOf, install } from './release/install'
import { declaredIn, loadedIn } from './release/surface'

const PROGRAM = join(import.meta.dirname, 'release/program')
const release = releaseFolder()
const entries = entriesOf(release)
const scoped = entries.filter((entry) => entry.startsWith('@'))

const folder = scratchFolders()
const [then, now, damaged] = [release, ROOT, ROOT].map((root) => {
  const app = install(folder(), root)
  for (const kind of ['all-in-one', 'scoped']) cpSync(PROGRAM, join(app, kind), { recursive: true })
  return writeFiles(app, {
    'scoped/api.ts': scoped.map((entry) => `export * from '${entry}'`).join('\n'),
  })
})

const filesIn = (top, pattern) =>
  readdirSync(top, { recursive: true })
    .filter((file) => pattern.test(file) && !/node_modules|dist/.test(file))
    .map((file) => ({ file, text: readFileSync(join(top, file), 'utf8') }))

const compileErrors = (app, files, options?) =>
  errorsOf(
    compile(Object.fromEntries(files.map(({ file, text }) => [join(app, file), text])), options),
  )

const programErrors = (app, kind) =>
  compileErrors(join(app, kind), filesIn(join(app, kind), /\.tsx?$/), { noUnusedLocals: true })

function lost(released, present) {
  const kept = new Set(present)
  return released.filter((fact) => !kept.has(fact))
}

let browser
beforeAll(async () => void (browser = chromiumPath && (await chromium.launch(launchOptions()))))
afterAll(() => browser?.close())

// Given `require` in place of `import`, a bundler takes the CommonJS files.
const asCommonJS = {
  name: 'as-commonjs',
  setup: (build) =>
    build.onLoad({ filter: /api\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(
        /^export \* from (.*)/gm,
        'Object.assign(exports, require($1));',
      ),
    })),
}

/** Runs the program in Chromium, and lists the scenarios that failed. */
async function failuresOf(app, kind, options?) {
  const stdin = { contents: `export * from './${kind}/main'`, resolveDir: app }
  const server = await serve({
    '/': '<!doctype html><script src="/app.js"></script>',
    '/app.js': await bundle('', { stdin, globalName: 'program', ...options }),
  })
  onTestFinished(server.close)
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  await page.goto(server.url)
  const results = Object.entries(await page.evaluate('program.main()'))
  expect(results.length).toBeGreaterThan(20)
  return results.filter(([, result]) => result !== 'ok').map((result) => result.join(': '))
}

describe('every subpath of the release', () => {
  it.each(['mts', 'cts'])('declares each name, member and union member to a .%s file', (type) => {
    const released = declaredIn(then, entries, type)
    expect(released).toContain('@stapel/persist: PersistErrorCode can be "held"')
    expect(released).toContain('stapel/storage: createJSONStorage(1).reviver is optional')
    expect(lost(released, declaredIn(now, entries, type))).toEqual([])
  })

  it('gives each value to import and to require', async () => {
    const released = await loadedIn(then, entries)
    expect(released).toContain('require stapel/shallow: default is shallow')
    expect(lost(released, await loadedIn(now, entries))).toEqual([])
  })
})

describe('a program written for the release', () => {
  it('uses every name that it exported, and every member of its options and objects', () => {
    const text = filesIn(PROGRAM, /\.tsx?$/).map(({ text }) => text.replace(/^import .*/gm, ''))
    const words = new Set(text.join().match(/\w+/g))
    const named = /: (\w+) is a |: (?!Devtools|StoreMutators)[A-Z]\w+\.(\w+) exists/
    const names = declaredIn(then, entries, 'mts').flatMap((fact) => fact.match(named)?.slice(1))
    expect(names).toEqual(expect.arrayContaining(['useTracked', 'TaskStatus', 'maxWait']))
    expect(names.filter((name) => name && name !== 'default' && !words.has(name))).toEqual([])
  })

  it('compiles against the release', () => expect(programErrors(then, 'all-in-one')).toEqual([]))

  it.skipIf(!chromiumPath)('runs on the release', async () => {
    expect(await failuresOf(then, 'all-in-one')).toEqual([])
  })

  describe.each(['all-in-one', 'scoped'])("with today's %s packages", (kind) => {
    it('compiles', () => expect(programErrors(now, kind)).toEqual([]))

    it.skipIf(!chromiumPath).each([
      ['ES modules', {}],
      ['CommonJS', { plugins: [asCommonJS] }],
    ])('runs as %s', async (_, options) => expect(await failuresOf(now, kind, options)).toEqual([]))
  })

  it.skipIf(!chromiumPath).each(['production', 'react-native'])(
    'runs in production under the %s condition, where only resetAllStores refuses',
    async (condition) => {
      const options = { mode: 'production', conditions: [condition] }
      expect(await failuresOf(now, 'all-in-one', options)).toEqual([
        expect.stringMatching(/^betweenTests: .*resetAllStores/),
      ])
    },
  )
})

describe("today's declarations accept the release's own", () => {
  it('type tests', () => {
    const files = filesIn(release, /^(tests|packages).*\.test-d\.tsx?$|everyday-app\.ts$/)
    expect(files.length).toBeGreaterThan(7)
    // On disk, since one of them imports another.
    writeFiles(now, Object.fromEntries(files.map(({ file, text }) => [file, text])))
    expect(compileErrors(now, files)).toEqual([])
  })

  it('manual', () => {
    const blocks = filesIn(release, /^(README|docs.\w[\w-]*)\.md$/).flatMap(({ file, text }) =>
      [...text.matchAll(/^```[jt]s(x?)\n([^]*?)^```$/gm)].map(([, x, code], index) => ({
        file: `${file}.${index}.ts${x}`,
        text: `${code}\nexport {}`,
      })),
    )
    expect(blocks.length).toBeGreaterThan(50)
    const options = { types: ['vite/client'], configFilePath: join(now, 'tsconfig.json') }
    expect(compileErrors(now, blocks, options)).toEqual([])
  })
})

describe('the guard notices', () => {
  beforeAll(() => {
    const top = join(damaged, 'node_modules/stapel')
    const edit = (path, from, to) =>
      writeFileSync(path, readFileSync(path, 'utf8').replace(from, to))
    for (const file of readdirSync(join(top, 'dist'), { recursive: true })) {
      const path = join(top, 'dist', file)
      if (file.endsWith('.d.ts')) edit(path, /'held'|\bmaxWait\b/g, "'renamed'")
      if (file.endsWith('.js')) edit(path, /\bgetBackups\b/g, 'renamed')
    }
    edit(join(top, 'package.json'), '"./traditional"', '"./renamed"')
  })

  it('a subpath, an option or an error code that is gone', async () => {
    expect(lost(declaredIn(then, entries, 'mts'), declaredIn(damaged, entries, 'mts'))).toEqual(
      expect.arrayContaining([
        'stapel/traditional: UseBoundStoreWithEqualityFn is a type',
        'stapel/middleware: PersistOptions.maxWait exists',
        'stapel/middleware: PersistErrorCode can be "held"',
      ]),
    )
    expect(lost(await loadedIn(then, entries), await loadedIn(damaged, entries))).toContain(
      'import stapel/traditional: createWithEqualityFn is a function',
    )
    expect(programErrors(damaged, 'all-in-one').join()).toContain('maxWait')
  })

  it.skipIf(!chromiumPath)('a method that is still declared, but gone', async () => {
    expect(await failuresOf(damaged, 'all-in-one')).toEqual([expect.stringContaining('getBackups')])
  })
})
