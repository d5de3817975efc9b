import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { webkitPaths } from './paths.mjs'
import { retry } from './retry.mjs'

const ENVIRONMENT = {
  WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  NO_AT_BRIDGE: '1',
  GIO_USE_PROXY_RESOLVER: 'dummy',
  GSETTINGS_BACKEND: 'memory',
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Starts a virtual display and WebKitWebDriver on it. */
async function startDriver() {
  const screen = spawn(webkitPaths.display, ['-displayfd', '1', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const display = String(await once(screen.stdout, 'data')).trim()
  const port = await freePort()
  const driver = spawn(webkitPaths.driver, [`--port=${port}`, '--host=127.0.0.1'], {
    env: { ...process.env, ...ENVIRONMENT, DISPLAY: `:${display}` },
    stdio: 'ignore',
  })
  // The browser ends with its display.
  const stop = () => [driver, screen].forEach((child) => child.kill())
  process.once('exit', stop)

  async function request(method, path, body) {
    const url = `http://127.0.0.1:${port}${path}`
    const response = await fetch(url, { method, body: body && JSON.stringify(body) })
    const { value } = await response.json()
    if (!response.ok) throw new Error(`WebKit, ${path}: ${value.error} ${value.message}`)
    return value
  }
  await retry('WebKitWebDriver to start', () => request('GET', '/status'))
  return { request, stop }
}

// The driver runs one command at a time. A script that takes long is asked for its result again
// and again, so that other tabs get their turns meanwhile.
const collect = (id, expression) => `
  const [done] = arguments
  const runs = (window[Symbol.for('runs')] ??= {})
  ${expression ? `runs[${id}] = ${expression}` : ''}
  if (!runs[${id}]) return done({ gone: true })
  runs[${id}].then((value) => done({ value }))
  setTimeout(() => done(null), 50)`

export async function launchWebKit() {
  const { request, stop } = await startDriver()
  const options = { binary: webkitPaths.browser, args: ['--automation'] }
  const capabilities = { alwaysMatch: { 'webkitgtk:browserOptions': options } }
  const { sessionId } = await request('POST', '/session', { capabilities })
  const command = (method, path, body) => request(method, `/session/${sessionId}${path}`, body)
  // It stays open, since the session ends with the last window.
  const first = await command('GET', '/window')
  let current = first
  let queue = Promise.resolve()
  let runs = 0

  function inWindow(handle, ...args) {
    const result = queue.then(async () => {
      if (current !== handle) await command('POST', '/window', { handle })
      current = handle
      return command(...args)
    })
    queue = result.catch(() => {})
    return result
  }

  return {
    close: () => command('DELETE', '').finally(stop),
    async openPage() {
      const { handle } = await inWindow(first, 'POST', '/window/new', { type: 'window' })
      const execute = (script) => inWindow(handle, 'POST', '/execute/async', { script, args: [] })
      return {
        async run(expression) {
          const id = ++runs
          let outcome = await execute(collect(id, expression))
          while (!outcome) outcome = await execute(collect(id))
          return outcome.value
        },
        goto: (url) => inWindow(handle, 'POST', '/url', { url }),
        back: () => inWindow(handle, 'POST', '/back', {}),
        close: () => inWindow(handle, 'DELETE', '/window'),
      }
    },
  }
}
