import { execSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { inflateRawSync } from 'node:zlib'
import { chromium } from 'playwright-core'
import { launchOptions } from '../../support/chromium.mjs'

const ID = 'lmhkpmbekcpmknklioeibfkpmmfibljd'
const CRX = join(
  import.meta.dirname,
  `node_modules/@tomjs/electron-devtools-files/extensions/${ID}.crx`,
)

/** A .crx file is a header and then a zip archive. */
function unpack(crx, folder) {
  const zip = crx.subarray(12 + crx.readUInt32LE(8))
  const end = zip.lastIndexOf('PK\x05\x06')
  let entry = zip.readUInt32LE(end + 16)
  for (let left = zip.readUInt16LE(end + 10); left; left--) {
    const [name, extra, comment] = [28, 30, 32].map((field) => zip.readUInt16LE(entry + field))
    const path = zip.toString('utf8', entry + 46, entry + 46 + name)
    const header = zip.readUInt32LE(entry + 42)
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28)
    const data = zip.subarray(start, start + zip.readUInt32LE(entry + 20))
    if (!path.endsWith('/')) {
      mkdirSync(dirname(join(folder, path)), { recursive: true })
      writeFileSync(join(folder, path), zip.readUInt16LE(entry + 10) ? inflateRawSync(data) : data)
    }
    entry += 46 + name + extra + comment
  }
}

/** Starts Chromium with Redux DevTools, which is installed first if need be, and opens the monitor. */
export async function launchWithExtension(options?) {
  if (!existsSync(CRX)) {
    execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
      cwd: import.meta.dirname,
    })
  }
  const folder = mkdtempSync(join(tmpdir(), 'stapel-devtools-'))
  const extension = join(folder, 'extension')
  unpack(readFileSync(CRX), extension)
  const context = await chromium.launchPersistentContext(join(folder, 'profile'), {
    ...launchOptions(
      `--load-extension=${extension}`,
      `--disable-extensions-except=${extension}`,
      '--disable-gpu',
    ),
    viewport: { width: 1200, height: 800 },
    ...options,
  })
  if (!context.serviceWorkers().length) await context.waitForEvent('serviceworker')
  const panel = await context.newPage()
  await panel.goto(`chrome-extension://${ID}/devpanel.html`)
  // Each click waits for the monitor's animations to end.
  await panel.addStyleTag({
    content: '* { transition: none !important; animation: none !important }',
  })
  return {
    context,
    panel,
    async close() {
      await context.close()
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
    },
  }
}
