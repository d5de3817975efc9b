import { afterAll, afterEach, beforeAll, describe } from 'vitest'
import { launchChromium } from './chromium.mjs'
import { launchFirefox } from './firefox.mjs'
import { ENGINES } from './list.mjs'
import { createTab } from './tab.mjs'
import { launchWebKit } from './webkit.mjs'

const LAUNCHERS = { Chromium: launchChromium, Firefox: launchFirefox, WebKit: launchWebKit }

for (const { name, installed, remedy } of ENGINES) {
  if (!installed && process.env.CI === 'true') throw new Error(`CI=true needs ${name}. ${remedy}`)
}

/** For `expect.poll`, on a machine that may be busy. */
export const PATIENT = { timeout: 60_000, interval: 25 }

/**
 * Declares the same tests for Chromium, Firefox and WebKit, as "<title> in <engine>". An engine
 * that is not installed is skipped. `open(url)` resolves to a tab, which is closed when the test
 * ends. Tabs share one profile, so a test that needs empty storage serves its pages on a new port.
 *
 * @example
 * inEachEngine('the counter', ({ name, open }) => {
 *   test('starts at 0', async () => {
 *     const tab = await open(server.url)
 *     expect(await tab.evaluate(() => store.getState().count)).toBe(0)
 *   })
 * })
 */
export function inEachEngine(title, declare) {
  for (const { name, installed, canFreeze = false } of ENGINES) {
    describe.skipIf(!installed)(`${title} in ${name}`, () => {
      const tabs = new Set()
      let browser

      beforeAll(async () => void (browser = await LAUNCHERS[name]()))
      afterEach(async () => {
        for (const tab of tabs) await tab.close()
      })
      afterAll(() => browser?.close())

      async function open(url) {
        const page = await browser.openPage()
        const tab = createTab({ ...page, close: async () => tabs.delete(tab) && page.close() })
        tabs.add(tab)
        await tab.goto(url)
        return tab
      }
      declare({ name, canFreeze, open })
    })
  }
}
