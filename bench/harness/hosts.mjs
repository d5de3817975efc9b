import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { chromiumPath, launchOptions } from '../../tests/support/chromium.mjs'
import { BENCH, BUILD } from './bundle.mjs'
import { SUITES } from './suites.mjs'

const TIMEOUT_MS = 120_000

const timeoutOf = ({ milliseconds }) => TIMEOUT_MS + 4 * milliseconds

/** Runs each bundle in a new process. */
function startNode({ profile }) {
  return {
    async run(path, settings) {
      const { suite, library, variant, size = '' } = settings
      const flags = ['--expose-gc', '--max-old-space-size=4096']
      if (profile) {
        flags.push('--cpu-prof', `--cpu-prof-dir=${join(BUILD, 'profiles')}`)
        flags.push(`--cpu-prof-name=${suite}-${library}-${variant}${size}.cpuprofile`)
      }
      const job = JSON.stringify({ path, settings, dom: SUITES[suite].dom && library !== 'copy' })
      const { stdout } = await promisify(execFile)(
        process.execPath,
        [...flags, join(BENCH, 'harness/node-child.mjs'), job],
        { timeout: Math.ceil(timeoutOf(settings)) },
      ).catch((error) => {
        throw new Error(error.killed ? 'It ran out of time.' : error.stderr || error.message)
      })
      return JSON.parse(stdout)
    },
  }
}

async function serve(script) {
  const server = createServer(({ url }, response) => {
    const isScript = url === '/case.js'
    response.writeHead(200, {
      'content-type': isScript ? 'text/javascript' : 'text/html',
      // An isolated page gets a finer clock.
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    })
    response.end(isScript ? script : '<!doctype html>')
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  return server
}

/** Runs each bundle in a new page, on a new port and so with empty storages. */
async function startChromium() {
  if (!chromiumPath) throw new Error('There is no Chromium. Put it on PATH or set CHROMIUM_PATH.')
  const { chromium } = await import('playwright-core')
  // A temporary profile on disk: an incognito context would keep IndexedDB in memory.
  const context = await chromium.launchPersistentContext(
    '',
    launchOptions('--js-flags=--expose-gc', '--enable-precise-memory-info'),
  )
  const servers = []
  return {
    version: context.browser().version(),
    async run(path, settings) {
      const server = await serve(await readFile(path))
      // Left open until the end, so that no later run is given this port.
      servers.push(server)
      const page = await context.newPage()
      const timer = setTimeout(
        () => page.close({ reason: 'It ran out of time.' }),
        timeoutOf(settings),
      )
      try {
        await page.goto(`http://127.0.0.1:${server.address().port}`)
        return await page.evaluate(async (settings) => {
          const { run, library } = await import('/case.js')
          return run(library, settings)
        }, settings)
      } finally {
        clearTimeout(timer)
        await page.close()
      }
    },
    async close() {
      await context.close()
      for (const server of servers) server.close()
    },
  }
}

export const HOSTS = { node: startNode, chromium: startChromium }
