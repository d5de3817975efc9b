import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

const NAMES = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome.exe',
]

function findChromium() {
  const setting = process.env.CHROMIUM_PATH
  if (setting) {
    if (!existsSync(setting)) throw new Error(`CHROMIUM_PATH is ${setting}, which does not exist.`)
    return setting
  }
  const folders = (process.env.PATH ?? '').split(delimiter)
  return NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
}

/** Undefined where there is no Chromium: browser suites use `describe.skipIf(!chromiumPath)`. */
export const chromiumPath = findChromium()

if (!chromiumPath && process.env.CI === 'true') {
  throw new Error('CI=true needs Chromium. Put it on PATH or set CHROMIUM_PATH.')
}

/** Options for playwright-core that keep the browser off every host but this one. */
export const launchOptions = (...args) => ({
  executablePath: chromiumPath,
  args: [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
    '--no-first-run',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ...args,
  ],
})
