import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { basename, join } from 'node:path'
import { promisify } from 'node:util'
import { chromium } from 'playwright-core'
import { describe, expect, it, onTestFinished } from 'vitest'
import { chromiumPath, launchOptions } from '../support/chromium.mjs'
import { checkThreeEdits, checkTwoTabs, openHotApp, PATIENT, storeFile } from '../support/hot-app'
import { writeFiles } from '../support/scratch.mjs'
import { installed } from './support/install'

const WEBPACK = { from: 'zustand', hot: 'import.meta.webpackHot' }
const HTML = '<meta charset="utf-8"><link rel="icon" href="data:,"><script src="/main.js"></script>'

// It asks for updates as webpack's development server has a page do.
const MAIN = `import * as app from './stores.js'
window.app = app
import.meta.webpackHot.accept('./stores.js', () => (window.app = app))
const options = { ignoreErrored: true, onErrored: () => (window.failed = true) }
setInterval(() => {
  if (import.meta.webpackHot.status() === 'idle') import.meta.webpackHot.check(options)
}, 100)`

const context = installed('bundlers')
const output = { path: join(context, 'out'), publicPath: '/' }
const storesPath = join(context, 'stores.js')
const loadWebpack = () => createRequire(join(context, 'package.json'))('webpack')

/** Serves the output, where a missing file means that there is no update yet. */
async function serveOutput(watching) {
  const server = createServer(({ url }, response) => {
    if (url === '/') return response.setHeader('content-type', 'text/html').end(HTML)
    if (watching.running && url.endsWith('.json')) return response.writeHead(404).end()
    readFile(join(output.path, basename(url))).then(
      (text) => response.end(text),
      () => response.writeHead(404).end(),
    )
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}/`
}

describe.skipIf(!chromiumPath)("hotReload under webpack's hot updates", () => {
  async function start() {
    const webpack = loadWebpack()
    writeFiles(context, { 'main.js': MAIN, 'stores.js': storeFile(WEBPACK, 1) })
    const compiler = webpack({
      context,
      mode: 'development',
      entry: './main.js',
      output: { ...output, clean: true },
      plugins: [new webpack.HotModuleReplacementPlugin()],
    })
    await new Promise((built) => compiler.watch({}, built))
    onTestFinished(() => promisify(compiler.watching.close).call(compiler.watching))

    const url = await serveOutput(compiler.watching)
    const browser = await chromium.launch(launchOptions())
    const profile = await browser.newContext()
    const problems = []
    profile.on('weberror', (error) => problems.push(error.error().message))
    profile.on('console', (line) => line.text().includes('[stapel') && problems.push(line.text()))
    onTestFinished(async () => {
      await browser.close()
      expect(problems).toEqual([])
    })
    return () => openHotApp(profile, url)
  }

  it('keeps state and undo through three edits, and holds nothing twice', async () => {
    const open = await start()
    await checkThreeEdits(await open(), storesPath, WEBPACK)
  })

  it("neither loses nor doubles two tabs' debounced changes", async () => {
    const open = await start()
    await checkTwoTabs([await open(), await open()], storesPath, WEBPACK)
  })

  it('keeps the state through an edit that does not parse', async () => {
    const tab = await (await start())()
    await tab.each('void store.getState().add()')
    writeFiles(context, { 'stores.js': `{ ${storeFile(WEBPACK, 2)}` })
    await expect.poll(() => tab.page.evaluate('window.failed'), PATIENT).toBe(true)
    await tab.page.evaluate('window.app = undefined')
    writeFiles(context, { 'stores.js': storeFile(WEBPACK, 3) })
    await tab.runs(3)
    await tab.has('draft', 'typed 1')
    await tab.has('list', [1])
  })
})

it("leaves next to nothing in webpack's production bundle", async () => {
  async function bytesOf(line) {
    writeFiles(context, {
      'entry.js': `import { createStore, hotReload } from 'zustand/vanilla'
        window.store = createStore(() => ({}))
        ${line}`,
    })
    await promisify(loadWebpack())({ context, mode: 'production', entry: './entry.js', output })
    return (await readFile(join(output.path, 'main.js'))).length
  }
  const added = (await bytesOf(`hotReload(window.store, ${WEBPACK.hot})`)) - (await bytesOf(''))
  expect(added).toBeLessThan(50)
})
