import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { pack } from '../support/pack.mjs'
import { ROOT, run, scratchFolders } from '../support/scratch.mjs'

const folders = [
  '.',
  ...readdirSync(join(ROOT, 'packages')).map((name) => `packages/${name}`),
].filter((folder) => folder !== 'packages/stapel')
const scratch = scratchFolders()
const tool = (name, ...args) => run(ROOT, join(ROOT, 'node_modules/.bin', name), ...args)

// attw compiles each subpath four ways.
describe.concurrent.each(folders)('the package in %s', { timeout: 600_000 }, (folder) => {
  it('is clean under publint and, if it is a library, under attw', async () => {
    const tarball = pack(scratch(), folder)
    expect(await tool('publint', tarball, '--strict', '--level', 'warning')).toContain('All good')
    if (folder !== 'packages/cli')
      expect(await tool('attw', tarball)).toContain('No problems found')
  })
})
