import { join } from 'node:path'
import { chromium } from 'playwright-core'
import { createServer } from 'vite'
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest'
import { chromiumPath, launchOptions } from '../support/chromium.mjs'
import { ROOT, scratchFolders } from '../support/scratch.mjs'

// Empty, as on a first start.
const cacheDir = scratchFolders()()
const TO_TRY = ['Open a second tab', 'Delete me, then undo']
const RELOAD = 'Move me, then reload'

describe.skipIf(!chromiumPath)('the board, as npm start serves it', () => {
  let server, browser, context, problems

  beforeAll(async () => {
    vi.stubEnv('NODE_ENV', 'development')
    server = await createServer({
      root: join(ROOT, 'examples/board'),
      cacheDir,
      logLevel: 'error',
      server: { host: '127.0.0.1', port: 0 },
    })
    await server.listen()
    browser = await chromium.launch(launchOptions())
  })
  afterAll(() => Promise.all([browser?.close(), server?.close()]))

  beforeEach(async () => {
    problems = []
    context = await browser.newContext({
      viewport: { width: 1040, height: 440 },
      deviceScaleFactor: 1.5,
    })
    context.on('weberror', (error) => problems.push(error.error().message))
    context.on(
      'console',
      (message) => /error|warning/.test(message.type()) && problems.push(message.text()),
    )
  })
  afterEach(async () => {
    await context.close()
    expect(problems).toEqual([])
  })

  async function openTab() {
    const page = await context.newPage()
    await page.goto(server.resolvedUrls.local[0])
    const click = (name) => page.getByRole('button', { name, exact: true }).click()
    return {
      page,
      click,
      filter: page.getByLabel('Filter'),
      async add(...titles) {
        for (const title of titles) {
          await page.getByLabel('New card').fill(title)
          await click('Add card')
        }
      },
      shows: (titles, column = 'To do') =>
        expect
          .poll(
            () => page.getByRole('region', { name: column }).locator('li span').allTextContents(),
            { timeout: 30_000 },
          )
          .toEqual(titles),
    }
  }

  it('opens with cards that say what to try, and they work', async () => {
    const tab = await openTab()
    await tab.shows(TO_TRY)
    await tab.click(`Delete ${TO_TRY[1]}`)
    await tab.shows([TO_TRY[0]])
    await tab.click('Undo')
    await tab.click(`Move ${RELOAD} to Done`)
    await tab.page.reload()
    await tab.shows(TO_TRY)
    await tab.shows([RELOAD], 'Done')
  })

  it('does not bring back starting cards that were deleted', async () => {
    const tab = await openTab()
    for (const title of [...TO_TRY, RELOAD]) await tab.click(`Delete ${title}`)
    await tab.page.reload()
    expect(await tab.page.locator('header p').textContent()).toBe('0 of 0 done')
  })

  it('shows whether it is saved', async () => {
    const tab = await openTab()
    const status = () => tab.page.getByRole('status').textContent()
    expect(await status()).toBe('Saved')
    await tab.page.evaluate(() => {
      for (let size = 2 ** 23, key = 0; size >= 1;) {
        try {
          localStorage.setItem(`filler-${key++}`, 'x'.repeat(size))
        } catch {
          size /= 2
        }
      }
    })
    await tab.add('No room')
    expect(await status()).toBe('Not saved')
    await expect.poll(() => problems.splice(0).join()).toContain('board-cards')
    await tab.page.evaluate(() => localStorage.clear())
    await tab.add('Room')
    expect(await status()).toBe('Saved')
    await tab.page.reload()
    await tab.shows([...TO_TRY, 'No room', 'Room'])
  })

  it('keeps cards and the filter over a reload; a new tab has the cards but not the filter', async () => {
    const tab = await openTab()
    await tab.add('Buy tea', 'Call home')
    await tab.filter.fill('tea')
    await tab.page.reload()
    await tab.shows(['Buy tea'])
    expect(await tab.filter.inputValue()).toBe('tea')

    const other = await openTab()
    await other.shows([...TO_TRY, 'Buy tea', 'Call home'])
    expect(await other.filter.inputValue()).toBe('')
  })

  it("shows another tab's cards live, and undoes and redoes only its own", async () => {
    const [tab, other] = [await openTab(), await openTab()]
    await tab.add('Mine')
    await other.shows([...TO_TRY, 'Mine'])
    await other.add('Theirs')
    await tab.shows([...TO_TRY, 'Mine', 'Theirs'])
    await tab.click('Undo')
    await other.shows([...TO_TRY, 'Theirs'])
    expect(await tab.page.getByRole('button', { name: 'Undo', exact: true }).isDisabled()).toBe(
      true,
    )
    await tab.click('Redo')
    await other.shows([...TO_TRY, 'Mine', 'Theirs'])
  })

  it('applies the saved theme before the app has loaded', async () => {
    const { page, click } = await openTab()
    await click('Dark theme')
    await page.route('**/main.tsx*', (route) =>
      route.fulfill({ contentType: 'text/javascript', body: '' }),
    )
    await page.reload()
    expect(await page.locator('#root').innerHTML()).toBe('')
    expect(await page.locator('html').getAttribute('data-theme')).toBe('dark')
  })

  it('names its actions in the log and for DevTools', async () => {
    await context.addInitScript(() => {
      window.sent = []
      const connection = {
        init() {},
        subscribe() {},
        send: (action) => window.sent.push(action.type),
      }
      window.__REDUX_DEVTOOLS_EXTENSION__ = { connect: () => connection }
    })
    const groups = []
    context.on(
      'console',
      (message) => message.type() === 'startGroupCollapsed' && groups.push(message.text()),
    )
    const tab = await openTab()
    await tab.add('a')
    await tab.click('Move a to Doing')
    await tab.click('Delete a')
    await tab.click('Undo')
    await tab.shows([RELOAD, 'a'], 'Doing')
    expect(await tab.page.evaluate('sent')).toEqual([
      'cards/add',
      'cards/move',
      'cards/remove',
      'history/undo',
    ])
    expect(groups.join()).toContain('Board · cards/move')
  })

  // SCREENSHOT=1 also renews the picture in the README.
  it('moves cards between columns and counts those done', async () => {
    const tab = await openTab()
    const todo = ['Write the release notes']
    const doing = ['Review the dark theme']
    const done = ['Save cards across reloads', 'Add undo and redo']
    await tab.add(...todo, ...doing, ...done)
    for (const title of [...doing, ...done]) await tab.click(`Move ${title} to Doing`)
    for (const title of done) await tab.click(`Move ${title} to Done`)
    await tab.shows([RELOAD, ...doing], 'Doing')
    expect(await tab.page.locator('header p').textContent()).toBe('2 of 7 done')
    if (process.env.SCREENSHOT)
      await tab.page.screenshot({ path: join(ROOT, 'docs/images/board.png') })
  })
})
