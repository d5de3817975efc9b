import { execSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'

/**
 * A `require` for the dependencies of the package.json in `folder`. It installs them on first use:
 * aside and then renamed, since test files run in parallel.
 */
export function requireIn(folder) {
  const modules = join(folder, 'node_modules')
  if (!existsSync(modules)) {
    const cache = join(import.meta.dirname, '../../node_modules/.cache')
    mkdirSync(cache, { recursive: true })
    const cwd = mkdtempSync(join(cache, 'install-'))
    try {
      for (const file of ['.npmrc', 'package.json', 'package-lock.json']) {
        cpSync(join(folder, file), join(cwd, file))
      }
      execSync('npm ci --prefix . --include=dev --ignore-scripts --no-audit --no-fund', { cwd })
      if (!existsSync(modules)) renameSync(join(cwd, 'node_modules'), modules)
    } finally {
      rmSync(cwd, { recursive: true, force: true })
    }
  }
  return createRequire(join(folder, 'package.json'))
}
