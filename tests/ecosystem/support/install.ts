import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs'
import { renameSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { pack } from '../../support/pack.mjs'
import { ROOT, run, scratchFolders } from '../../support/scratch.mjs'

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))

/** The tarball of the current build. Test files run in separate processes, so it is shared on disk. */
function tarball() {
  const cache = join(ROOT, 'node_modules/.cache')
  const path = join(cache, 'stapel.tgz')
  const inputs = ['package.json', 'dist/cjs/package.json'].map((file) => join(ROOT, file))
  if (inputs.some((input) => modified(input) >= modified(path))) {
    mkdirSync(cache, { recursive: true })
    const folder = mkdtempSync(join(cache, 'pack-'))
    renameSync(pack(folder), path)
    rmSync(folder, { recursive: true })
  }
  return path
}

export const versionOf = (app, name) => manifestIn(join(app, 'node_modules', name)).version

/**
 * Call at the top of a test file. Returns a temporary folder where, before the tests, the fixture is
 * copied and installed with the packed Stapel in place of `zustand`.
 */
export function installed(fixture) {
  const app = scratchFolders()()

  beforeAll(async () => {
    cpSync(join(import.meta.dirname, '..', fixture), app, { recursive: true })
    cpSync(tarball(), join(app, 'stapel.tgz'))
    await run(app, 'npm', 'ci', '--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund')
  })

  it('has Stapel as its one zustand', () => {
    const copies = readdirSync(app, { recursive: true, encoding: 'utf8' })
      .filter((path) => /node_modules[\\/]zustand$/.test(path))
      .map((path) => manifestIn(join(app, path)).name)
    expect(copies).toEqual(['stapel'])
  })

  return app
}
