import { once } from 'node:events'
import { createServer } from 'node:http'
import { build } from 'esbuild'

/** Bundles `code` for a browser as an app would; `stapel` resolves to the built package. */
export async function bundle(code, { mode = 'development', ...options } = {}) {
  const { outputFiles } = await build({
    stdin: { contents: code, loader: 'tsx', resolveDir: import.meta.dirname },
    bundle: true,
    write: false,
    jsx: 'automatic',
    tsconfigRaw: {},
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    ...options,
  })
  return outputFiles[0].text
}

/** Serves `files`, a record of path to text, on a free loopback port. */
export async function serve(files) {
  const server = createServer((request, response) => {
    const path = new URL(request.url, 'http://127.0.0.1').pathname
    const type = path.endsWith('.js') ? 'text/javascript' : 'text/html'
    response.writeHead(path in files ? 200 : 404, { 'content-type': `${type}; charset=utf-8` })
    response.end(files[path])
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections()
      server.close()
    },
  }
}

/** Serves an empty page with a `#root` that runs `code`. */
export const serveApp = async (code, options) =>
  serve({
    '/': '<!doctype html><div id="root"></div><script src="/app.js"></script>',
    '/app.js': await bundle(code, options),
  })
