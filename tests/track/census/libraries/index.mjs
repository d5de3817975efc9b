import { execSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import * as reselect5 from '@reduxjs/toolkit'

const here = import.meta.dirname
const modules = join(here, 'node_modules')

// Installed aside and then renamed, since test files run in parallel.
if (!existsSync(modules)) {
  const cache = join(here, '../../../../node_modules/.cache')
  mkdirSync(cache, { recursive: true })
  const cwd = mkdtempSync(join(cache, 'census-'))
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

const load = createRequire(join(here, 'package.json'))

export const libraries = {
  _: load('lodash'),
  memoizeOne: load('memoize-one'),
  reselect4: load('reselect'),
  reselect5,
}
