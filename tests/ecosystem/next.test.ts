import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it, vi } from 'vitest'
import { chromiumPath } from '../support/chromium.mjs'
import { ROOT, run, writeFiles } from '../support/scratch.mjs'
import { BARE, expectSmallStart, WITH_STORE } from './support/four'
import { installed } from './support/install'
import { newPage } from './support/pages'

// Hoisted above the imports, as `run` takes its environment when it loads.
vi.hoisted(() => (process.env.NEXT_TELEMETRY_DISABLED = '1'))

const folder = installed('next')
const next = join(folder, 'node_modules/next/dist/bin/next')
let url
let serverErrors = ''

beforeAll(async () => {
  // The build type-checks the app too.
  await run(folder, process.execPath, next, 'build')
  const server = spawn(process.execPath, [next, 'start', '-H', '127.0.0.1', '-p', '0'], {
    cwd: folder,
    env: { ...process.env, NODE_ENV: 'production' },
  })
  const closed = once(server, 'close')
  let output = ''
  server.stdout.on('data', (text) => (output += text))
  server.stderr.on('data', (text) => (serverErrors += text))
  try {
    await vi.waitFor(() => expect(output + serverErrors).toContain('Ready'), { timeout: 60_000 })
  } catch (error) {
    server.kill()
    throw error
  }
  url = output.match(/http:\/\/127\.0\.0\.1:\d+/)[0]
  return () => server.kill() && closed
})

/** Starts a request and waits for its first part. The rest is held until /release. */
async function heldRequest(user) {
  const response = await fetch(`${url}/?user=${user}&held=1`)
  let html = ''
  const ended = (async () => {
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) html += text
    return html
  })()
  await vi.waitFor(() => expect(html).toContain(`id="early">${user} 0<`), { timeout: 60_000 })
  expect(html).not.toContain('id="late"')
  return () => ended
}

it('shares no state between two requests that are rendered at the same time', async () => {
  const [first, second] = [await heldRequest('first-user'), await heldRequest('second-user')]
  const released = await fetch(`${url}/release`, { method: 'POST' })
  expect(await released.json()).toBe(2)

  expect(await first()).toContain('id="late">first-user 0<')
  expect(await first()).not.toContain('second-user')
  expect(await second()).toContain('id="late">second-user 0<')
  expect(await second()).not.toContain('first-user')
  expect(serverErrors).toBe('')
})

describe.skipIf(!chromiumPath)('in Chromium, with no hydration warning', () => {
  it('the store of a request comes alive in the browser', async () => {
    const page = await newPage()
    await page.goto(`${url}/?user=ada`)
    await page.locator('#theme:enabled').waitFor()
    await page.click('#early')
    await page.locator('#late', { hasText: 'ada 1' }).waitFor()
    expect(await page.textContent('#early')).toBe('ada 1')
  })

  it('a saved theme is there before the page has a body, and never changes', async () => {
    const page = await newPage()
    await page.goto(url)
    await page.click('#theme')
    await page.locator('html[data-theme=dark]').waitFor()

    await page.addInitScript(() => {
      window.themes = new Set()
      const note = () => document.body && window.themes.add(document.documentElement.dataset.theme)
      new MutationObserver(note).observe(document, {
        subtree: true,
        childList: true,
        attributes: true,
      })
    })
    // Without its bundles the page cannot hydrate, so this much is the inline script's work.
    let loadBundles
    const allowed = new Promise((resolve) => (loadBundles = resolve))
    await page.route('**/_next/**/*.js*', (route) => allowed.then(() => route.continue()))
    await page.reload({ waitUntil: 'commit' })
    await page.locator('#theme:disabled', { hasText: 'light' }).waitFor()
    const background = () => getComputedStyle(document.body).backgroundColor
    expect(await page.evaluate(background)).toBe('rgb(0, 0, 0)')

    loadBundles()
    await page.locator('#theme:enabled', { hasText: 'dark' }).waitFor()
    expect(await page.evaluate(() => [...window.themes])).toEqual(['dark'])
  })
})

it('loads create, persist, devtools and immer under the ceiling, with no DevTools code', async () => {
  // An app of its own, since the layout of the other has a store on every page.
  const page = (code) => `'use client'\n${code}\nexport default function Page() { return null }`
  const app = writeFiles(join(folder, 'sizes'), {
    'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>',
    'app/bare/page.js': page(BARE),
    'app/store/page.js': page(WITH_STORE),
  })
  cpSync(join(ROOT, 'node_modules/immer'), join(folder, 'node_modules/immer'), { recursive: true })
  await run(app, process.execPath, next, 'build')

  const read = (path) => readFileSync(join(app, '.next', path), 'utf8')
  const scriptsOf = (name) =>
    [...new Set(read(`server/app/${name}.html`).match(/static\/chunks\/[^"\\]+\.js/g))].map(read)
  expectSmallStart(scriptsOf('bare'), scriptsOf('store'))
})
