import { execSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { readFileSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

const ROOT = resolve(import.meta.dirname, '../..')

/**
 * Writes a tarball of the already built package into `folder` and returns its path.
 * `source` picks a workspace in place of `stapel`: `pack(folder, 'packages/cli')`.
 */
export function pack(folder, source = '.') {
  const from = resolve(ROOT, source)
  const manifest = JSON.parse(readFileSync(join(from, 'package.json'), 'utf8'))
  // `prepare` would clean `dist` under other tests, and npm 10 runs it despite --ignore-scripts.
  delete manifest.scripts?.prepare

  const copy = mkdtempSync(join(tmpdir(), 'stapel-pack-'))
  try {
    writeFileSync(join(copy, 'package.json'), JSON.stringify(manifest, null, 2))
    const extras = ['README.md', 'LICENSE'].filter((file) => existsSync(join(from, file)))
    for (const file of [...manifest.files, ...extras]) {
      cpSync(join(from, file), join(copy, file), { recursive: true })
    }
    mkdirSync(folder, { recursive: true })
    const output = execSync(`npm pack --json --loglevel=error "${copy}"`, { cwd: folder })
    return resolve(folder, JSON.parse(output)[0].filename)
  } finally {
    rmSync(copy, { recursive: true, force: true })
  }
}
