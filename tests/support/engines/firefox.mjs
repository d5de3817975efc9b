import { firefoxPath } from './paths.mjs'
import { loadPuppeteer } from './puppeteer.mjs'

const OFFLINE = {
  'network.dns.disabled': true,
  'network.proxy.type': 0,
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'app.normandy.enabled': false,
  'app.update.disabledForTesting': true,
  'browser.region.update.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'toolkit.telemetry.enabled': false,
}

// Every tab but the newest is in the background, where a timer would wait for a second.
const UNTHROTTLED = {
  'dom.min_background_timeout_value': 0,
  'dom.min_background_timeout_value_without_budget_throttling': 0,
  'dom.timeout.enable_budget_timer_throttling': false,
}

export async function launchFirefox() {
  const browser = await loadPuppeteer().launch({
    browser: 'firefox',
    executablePath: firefoxPath,
    headless: true,
    timeout: 240_000,
    defaultViewport: null,
    networkEnabled: false,
    extraPrefsFirefox: { ...OFFLINE, ...UNTHROTTLED },
  })
  // Puppeteer's own pages lose track of one that comes back from the back/forward cache.
  const send = async (method, params) => (await browser.connection.send(method, params)).result
  return {
    close: () => browser.close(),
    async openPage() {
      const { context } = await send('browsingContext.create', { type: 'tab' })
      return {
        async run(expression) {
          const options = { expression, awaitPromise: true, userActivation: true }
          return (await send('script.evaluate', { ...options, target: { context } })).result?.value
        },
        goto: (url) => send('browsingContext.navigate', { context, url, wait: 'none' }),
        close: () => send('browsingContext.close', { context, promptUnload: true }),
      }
    },
  }
}
