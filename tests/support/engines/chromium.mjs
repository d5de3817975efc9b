import { launchOptions } from '../chromium.mjs'
import { loadPuppeteer } from './puppeteer.mjs'

// Not through Playwright, which keeps every page visible, so that none can be frozen.
export async function launchChromium() {
  const options = launchOptions('--disable-gpu', '--no-sandbox')
  const browser = await loadPuppeteer().launch({ ...options, timeout: 240_000 })
  return {
    close: () => browser.close(),
    async openPage() {
      const page = await browser.newPage()
      const session = await page.createCDPSession()
      return {
        async run(expression) {
          const options = { expression, awaitPromise: true, returnByValue: true, userGesture: true }
          return (await session.send('Runtime.evaluate', options)).result.value
        },
        goto: (url) => session.send('Page.navigate', { url }),
        setLifecycle: (state) => session.send('Page.setWebLifecycleState', { state }),
        async close() {
          const closed = new Promise((resolve) => page.once('close', resolve))
          await session.send('Page.close').catch(() => page.close())
          await closed
        },
      }
    },
  }
}
