import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { run } from '../../support/scratch.mjs'

/** An npm registry on a loopback port, with one version of the package in each of `folders`. */
export async function serveRegistry(folders) {
  const files = new Map()
  const server = createServer((request, response) => {
    const body = files.get(request.url)
    const type = request.url.endsWith('.tgz') ? 'application/octet-stream' : 'application/json'
    response.writeHead(body ? 200 : 404, { 'content-type': type }).end(body)
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const url = `http://127.0.0.1:${server.address().port}`

  for (const folder of folders) {
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
    const { name, version } = manifest
    const bytes = readFileSync(join(folder, await run(folder, 'npm', 'pack', '--silent')))
    const path = `/${name}/-/${name}-${version}.tgz`
    const dist = {
      tarball: url + path,
      shasum: createHash('sha1').update(bytes).digest('hex'),
      integrity: `sha512-${createHash('sha512').update(bytes).digest('base64')}`,
    }
    const versions = { [version]: { ...manifest, dist } }
    // Some package managers refuse a version that has only just been published.
    const time = { [version]: '2020-01-01T00:00:00.000Z' }
    files.set(path, bytes)
    files.set(
      `/${name}`,
      JSON.stringify({ name, 'dist-tags': { latest: version }, versions, time }),
    )
  }
  return {
    url,
    close() {
      server.closeAllConnections()
      server.close()
    },
  }
}
