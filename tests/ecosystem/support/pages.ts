import { JSDOM, VirtualConsole } from 'jsdom'
import { chromium } from 'playwright-core'
import { expect, onTestFinished } from 'vitest'
import { launchOptions } from '../../support/chromium.mjs'
import { bundle, serve } from '../../support/serve'

const HTML = '<!doctype html><link rel="icon" href="data:,"><div id="root"></div>'

/** A script that runs the module `file` of an installed fixture and leaves its exports in `app`. */
export const scriptOf = (folder, file, options?) =>
  bundle('', {
    stdin: { contents: `export * from './${file}'`, resolveDir: folder },
    globalName: 'app',
    footer: { js: 'window.app = app' },
    loader: { '.css': 'text' },
    ...options,
  })

/** A list for warnings and errors, which fails the test unless it stays empty. */
function complaints() {
  const list = []
  onTestFinished(() => expect(list).toEqual([]))
  return list
}

/** Runs `script` in a jsdom page. `actions` lists what it sends to Redux DevTools. */
export function openInJsdom(script, saved = {}) {
  const heard = complaints()
  const virtualConsole = new VirtualConsole()
  for (const event of ['warn', 'error', 'jsdomError']) {
    virtualConsole.on(event, (...args) => heard.push(args.join(' ')))
  }
  const url = 'http://127.0.0.1/'
  const { window } = new JSDOM(HTML, { url, virtualConsole, runScripts: 'outside-only' })
  onTestFinished(() => window.close())

  const actions = []
  const ignore = () => {}
  const send = (action) => actions.push(action?.type)
  window.__REDUX_DEVTOOLS_EXTENSION__ = {
    connect: () => ({ send, init: ignore, subscribe: () => ignore, unsubscribe: ignore }),
  }
  for (const [key, text] of Object.entries(saved)) window.localStorage.setItem(key, text)
  window.eval(script)

  const find = (id) => window.document.getElementById(id)
  return {
    app: window.app,
    actions,
    /** Waits until the element shows `text`. */
    shows: (id, text) => expect.poll(() => find(id)?.textContent, { timeout: 20_000 }).toBe(text),
    click: (id) => find(id).click(),
    reload: () => openInJsdom(script, { ...window.localStorage }),
  }
}

/** An empty Chromium page. A warning or an error in it fails the test. */
export async function newPage() {
  const heard = complaints()
  const browser = await chromium.launch(launchOptions())
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  page.on('pageerror', (error) => heard.push(error.message))
  page.on('console', (message) => {
    if (['warning', 'error'].includes(message.type())) heard.push(message.text())
  })
  return page
}

/** Runs `script` in Chromium. */
export async function openInChromium(script) {
  const server = await serve({ '/': `${HTML}<script src="/app.js"></script>`, '/app.js': script })
  onTestFinished(server.close)
  const page = await newPage()
  await page.goto(server.url)
  return page
}
