import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { chromiumPath, launchOptions } from '../../tests/support/chromium.mjs'
import { BENCH, BUILD } from './bundle.mjs'
import { SUITES } from './suites.mjs'

const TIMEOUT_MS = 120_000

/** Calls `stop` if one turn of a run lasts too long. Its `pass` is that of the run, with the clock halted. */
function watch({ milliseconds }, pass, stop) {
  let isOver = false
  const start = () => setTimeout(stop, TIMEOUT_MS + 4 * milliseconds)
  let timer = start()
  return {
    async pass() {
      clearTimeout(timer)
      await pass?.()
      if (!isOver) timer = start()
    },
    end() {
      isOver = true
      clearTimeout(timer)
    },
  }
}

function nodeFlags({ suite, library, variant, size = '' }, profile) {
  const flags = ['--expose-gc', '--max-old-space-size=4096']
  if (!profile) return flags
  const name = `${suite}-${library}-${variant}${size}.cpuprofile`
  const folder = join(BUILD, 'profiles')
  return [...flags, '--cpu-prof', `--cpu-prof-dir=${folder}`, `--cpu-prof-name=${name}`]
}

/** Runs each bundle in a new process. */
function startNode({ profile }) {
  return {
    async run(path, settings, pass) {
      const dom = SUITES[settings.suite].dom && settings.library !== 'copy'
      const job = JSON.stringify({ path, settings, dom, takesTurns: !!pass })
      const child = spawn(
        process.execPath,
        [...nodeFlags(settings, profile), join(BENCH, 'harness/node-child.mjs'), job],
        { stdio: ['ignore', 'pipe', 'pipe', 'pipe'] },
      )
      const turn = watch(settings, pass, () => child.kill())
      const line = child.stdio[3]
      // A process that has died is reported by its exit code.
      line.on('data', () => turn.pass().then(() => line.write('.'))).on('error', () => {})
      const [stdout, stderr, [code, signal]] = await Promise.all([
        text(child.stdout),
        text(child.stderr),
        once(child, 'close'),
      ]).finally(turn.end)
      if (child.killed) throw new Error('It ran out of time.')
      if (code !== 0) throw new Error(stderr || `It ended with ${signal ?? code}.`)
      return JSON.parse(stdout)
    },
  }
}

async function serve(script, pass) {
  const server = createServer(async ({ url }, response) => {
    if (url === '/turn') await pass()
    const isScript = url === '/case.js'
    response.writeHead(200, {
      'content-type': isScript ? 'text/javascript' : 'text/html',
      'cache-control': 'no-store',
      // An isolated page gets a finer clock.
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    })
    response.end(isScript ? script : '<!doctype html>')
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  return server
}

/** Runs in the page. The request blocks it, for the reason that node-child.mjs gives. */
async function runInPage({ settings, takesTurns }) {
  if (takesTurns) {
    globalThis.passTurn = () => {
      const request = new globalThis.XMLHttpRequest()
      request.open('GET', '/turn', false)
      request.send()
    }
  }
  const { run, library } = await import('/case.js')
  globalThis.passTurn?.()
  return run(library, settings)
}

/** Of the tabs in one window, Chromium gives all but the front one a lower priority on the processor. */
async function openWindow(context, session) {
  const url = `about:blank#${randomUUID()}`
  const [page] = await Promise.all([
    context.waitForEvent('page', (opened) => opened.url() === url),
    session.send('Target.createTarget', { url, newWindow: true }),
  ])
  return page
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
  const session = await context.browser().newBrowserCDPSession()
  const servers = []
  return {
    version: context.browser().version(),
    async run(path, settings, pass) {
      const page = await openWindow(context, session)
      const turn = watch(settings, pass, () => page.close({ reason: 'It ran out of time.' }))
      try {
        const server = await serve(await readFile(path), turn.pass)
        // Left open until the end, so that no later run is given this port.
        servers.push(server)
        await page.goto(`http://127.0.0.1:${server.address().port}`)
        return await page.evaluate(runInPage, { settings, takesTurns: !!pass })
      } finally {
        turn.end()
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
