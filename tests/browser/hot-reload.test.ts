import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import react from '@vitejs/plugin-react'
import { chromium } from 'playwright-core'
import { build, createServer } from 'vite'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { chromiumPath, launchOptions } from '../support/chromium.mjs'
import { checkThreeEdits, checkTwoTabs, countConnections } from '../support/hot-app'
import { openHotApp, PATIENT, storeFile } from '../support/hot-app'
import { ROOT, scratchFolders, writeFiles } from '../support/scratch.mjs'

const VITE = { from: 'stapel', hot: 'import.meta.hot' }

// A copy of the board with a second page, and Stapel installed as a user would have it.
const root = scratchFolders()({
  'package.json': '{ "type": "module" }',
  'stores.html':
    '<link rel="icon" href="data:,"><p id="root"></p><script type="module" src="/main.jsx"></script>',
  'main.jsx': `import { createRoot } from 'react-dom/client'
    import Page from './Page'
    createRoot(document.getElementById('root')).render(<Page />)`,
  'Page.jsx': `import * as app from './stores'
    export default function Page() {
      window.app = app
      return app.stores.local((state) => state.draft)
    }`,
  'stores.js': storeFile(VITE, 1),
})
const storesPath = join(root, 'stores.js')

beforeAll(() => {
  const copy = (from, to) => cpSync(join(ROOT, from), join(root, to), { recursive: true })
  mkdirSync(join(root, 'node_modules'))
  for (const name of ['index.html', 'src']) copy(`examples/board/${name}`, name)
  for (const name of ['package.json', 'dist/esm']) copy(name, `node_modules/stapel/${name}`)
  for (const name of ['react', 'react-dom', 'immer']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(root, 'node_modules', name))
  }
})

function edit(file, from, to) {
  const text = readFileSync(join(root, file), 'utf8')
  expect(text).toContain(from)
  writeFileSync(join(root, file), text.replace(from, to))
}

describe.skipIf(!chromiumPath)("hotReload under Vite's development server", () => {
  let browser
  beforeAll(async () => void (browser = await chromium.launch(launchOptions())))
  afterAll(() => browser?.close())

  /** A warning or an error in any tab fails the test. */
  async function start() {
    vi.stubEnv('NODE_ENV', 'development')
    writeFiles(root, { 'stores.js': storeFile(VITE, 1) })
    const server = await createServer({
      root,
      logLevel: 'silent',
      plugins: [react()],
      server: { host: '127.0.0.1', port: 0 },
    })
    await server.listen()
    const context = await browser.newContext()
    const problems = []
    context.on('weberror', (error) => problems.push(error.error().message))
    context.on('console', (line) => /error|warning/.test(line.type()) && problems.push(line.text()))
    onTestFinished(async () => {
      await Promise.all([context.close(), server.close()])
      expect(problems).toEqual([])
    })
    const [url] = server.resolvedUrls.local
    return { context, url, problems, open: () => openHotApp(context, `${url}stores.html`) }
  }

  it('keeps state and undo through three edits, and holds nothing twice', async () => {
    const { open } = await start()
    await checkThreeEdits(await open(), storesPath, VITE)
  })

  it("neither loses nor doubles two tabs' debounced changes", async () => {
    const { open } = await start()
    await checkTwoTabs([await open(), await open()], storesPath, VITE)
  })

  it('keeps the state through an edit that throws', async () => {
    const { open, problems } = await start()
    const tab = await open()
    await tab.each('void store.getState().add()')
    writeFileSync(storesPath, `misspelt()\n${storeFile(VITE, 2)}`)
    await expect.poll(() => problems.join(), PATIENT).toContain('Failed to reload')
    problems.length = 0
    writeFileSync(storesPath, storeFile(VITE, 3))
    await tab.runs(3)
    await tab.has('draft', 'typed 1')
    await tab.has('list', [1])
  })

  it("takes edits of the board's store files without reloading it", async () => {
    const { context, url } = await start()
    const page = await context.newPage()
    await page.addInitScript(countConnections)
    await page.goto(url)
    const click = (name) => page.getByRole('button', { name, exact: true }).click()
    const count = (column) => page.getByRole('region', { name: column }).locator('li').count()
    async function editAndWait(...change) {
      const updated = page.waitForEvent('console', (line) =>
        /hot updated.*Toolbar/.test(line.text()),
      )
      edit(...change)
      await updated
    }

    await click('Move Move me, then reload to Done')
    await page.getByLabel('New card').fill('Half typed')
    const counts = await page.evaluate('counts()')
    await editAndWait('src/cards.ts', "title, column: 'To do'", "title, column: 'Done'")
    await editAndWait('src/store.ts', 'undoable(board, {', 'undoable(board, { limit: 50,')
    await editAndWait('src/cards.ts', "card.column === 'Done'", "card.column !== 'Done'")
    await expect.poll(() => page.locator('header p').textContent(), PATIENT).toBe('2 of 3 done')
    await click('Add card')
    expect(await count('Done')).toBe(2)
    await click('Undo')
    await click('Undo')
    expect([await count('Doing'), await count('Done')]).toEqual([1, 0])
    expect(await page.evaluate('counts()')).toEqual(counts)
  })
})

it('leaves next to nothing in a production bundle', async () => {
  vi.stubEnv('NODE_ENV', 'production')
  async function bytesOf(line) {
    writeFiles(root, {
      'entry.js': `import { createStore, hotReload } from 'stapel/vanilla'
        import { persist, undoable } from 'stapel/middleware'
        window.store = createStore(persist(undoable(() => ({})), { name: 'app' }))
        ${line}`,
    })
    const options = { write: false, rolldownOptions: { input: join(root, 'entry.js') } }
    const [{ code }] = (await build({ root, logLevel: 'error', build: options })).output
    expect(code).not.toMatch(/heirlooms|vite:beforeUpdate/)
    return code.length
  }
  const added = (await bytesOf('hotReload(window.store, import.meta.hot)')) - (await bytesOf(''))
  expect(added).toBeLessThan(50)
})
