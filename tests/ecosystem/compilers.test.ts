import { chmodSync, cpSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { chromiumPath } from '../support/chromium.mjs'
import { ROOT, run } from '../support/scratch.mjs'
import { installed, versionOf } from './support/install'
import { openInChromium, openInJsdom, scriptOf } from './support/pages'
import { reactCompiler } from './support/react-compiler'
import { consumerErrors, FORMATS, typeErrors } from './support/types'

const folder = installed('compilers')

describe('TypeScript', () => {
  describe.each([
    [6, ROOT],
    [7, folder],
  ])('%i', (major, home) => {
    it.each(Object.keys(FORMATS))('accepts the %s declarations', async (type) => {
      expect(parseInt(versionOf(home, 'typescript'))).toBe(major)
      expect(await consumerErrors(home, folder, type)).toBe('')
    })
  })

  it("7 passes the repository's type tests", async () => {
    expect(await typeErrors(folder, ROOT, '-p', 'tests')).toBe('')
  })
})

describe('React Compiler', () => {
  it('keeps useField and the other hooks live', async () => {
    const { plugins, compiled } = reactCompiler(folder)
    const page = openInJsdom(await scriptOf(folder, 'fields', { plugins }))
    expect(compiled).toEqual(
      expect.arrayContaining(['Keyed', 'Whole', 'FromContext', 'Selected', 'Tracked']),
    )
    const expectCount = async (count) => {
      for (const id of ['keyed', 'from-hook', 'tracked']) await page.shows(id, `${count}`)
      for (const id of ['from-context', 'selected']) await page.shows(id, `${2 * count}`)
    }

    await expectCount(0)
    // A hook that the compiler took for a plain call would be skipped from the second render on.
    for (const count of [1, 2, 3]) {
      page.click('keyed')
      page.click('whole')
      await expectCount(count)
      await page.shows('whole', 'a'.repeat(count + 1))
    }
    page.click('reset')
    await expectCount(0)
  })

  it.skipIf(!chromiumPath)('compiles every component of the board, which still works', async () => {
    cpSync(join(ROOT, 'examples/board/src'), join(folder, 'board'), { recursive: true })
    const { plugins, compiled, skipped } = reactCompiler(folder)
    const options = { plugins, absWorkingDir: folder, alias: { stapel: 'zustand' } }
    const page = await openInChromium(await scriptOf(folder, 'board/main', options))
    expect(compiled).toEqual(expect.arrayContaining(['Toolbar', 'NewCard', 'Lane', 'CardItem']))
    expect(skipped).toEqual([])

    const press = (name) => page.getByRole('button', { name }).click()
    const expectLane = (name, titles) =>
      expect
        .poll(() => page.getByRole('region', { name }).locator('li > span').allTextContents(), {
          timeout: 20_000,
        })
        .toEqual(titles)

    for (const title of ['Tea', 'Jam']) {
      await page.getByLabel('New card').fill(title)
      await press('Add card')
    }
    await press('Move Tea to Doing')
    await expectLane('Doing', ['Move me, then reload', 'Tea'])
    await page.getByRole('button', { name: 'Undo', exact: true }).click()
    await expectLane('To do', ['Open a second tab', 'Delete me, then undo', 'Tea', 'Jam'])
    await page.getByLabel('Filter').fill('ja')
    await expectLane('To do', ['Jam'])
    await press('Dark theme')
    await page.getByRole('button', { name: 'Light theme' }).waitFor()
  })
})

const HERMES = {
  'linux-x64': 'linux64-bin/hermesc',
  'darwin-x64': 'osx-bin/hermesc',
  'darwin-arm64': 'osx-bin/hermesc',
  'win32-x64': 'win64-bin/hermesc.exe',
}[`${process.platform}-${process.arch}`]

it.skipIf(!HERMES)('Hermes compiles every built file', async () => {
  const hermesc = join(folder, 'node_modules/hermes-compiler/hermesc', HERMES)
  chmodSync(hermesc, 0o755)
  const compile = (file) => run(folder, hermesc, '-emit-binary', '-w', '-out', 'out.hbc', file)

  writeFileSync(join(folder, 'control.js'), 'import.meta.env')
  await expect(compile('control.js')).rejects.toThrow(/error:.*import\.meta/)

  const dist = join(folder, 'node_modules/zustand/dist')
  const filesOf = (format) =>
    readdirSync(join(dist, format), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.js'))
      .map((file) => join(dist, format, file))
  expect(filesOf('cjs')).toContain(join(dist, 'cjs/core/store/store.js'))
  for (const file of [...filesOf('cjs'), ...filesOf('native')]) await compile(file)

  // Hermes takes no ES modules, so these are joined first, as Metro does.
  const all = filesOf('esm').map((file, n) => `export * as m${n} from ${JSON.stringify(file)}`)
  writeFileSync(join(folder, 'all.js'), all.join('\n'))
  const options = { external: ['react', 'immer'], supported: { 'import-meta': true }, define: {} }
  writeFileSync(join(folder, 'joined.js'), await scriptOf(folder, 'all.js', options))
  await compile('joined.js')
})
