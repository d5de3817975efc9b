import { execSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'

/** Installs on first use: aside and then renamed, since test files run in parallel. */
export function loadPuppeteer() {
  const here = import.meta.dirname
  const modules = join(here, 'node_modules')
  if (!existsSync(modules)) {
    const cache = join(here, '../../../node_modules/.cache')
    mkdirSync(cache, { recursive: true })
    const cwd = mkdtempSync(join(cache, 'puppeteer-'))
    try {
      for (const file of ['.npmrc', 'package.json', 'package-lock.json']) {
        cpSync(join(here, file), join(cwd, file))
      }
      execSync('npm ci --prefix . --include=dev --ignore-scripts --no-audit --no-fund', { cwd })
      if (!existsSync(modules)) renameSync(join(cwd, 'node_modules'), modules)
    } finally {
      rmSync(cwd, { recursive: true, force: true })
    }
  }
  return createRequire(import.meta.url)('puppeteer-core')
}
