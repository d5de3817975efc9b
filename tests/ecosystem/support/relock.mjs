// Brings the fixtures' lockfiles in line with their package.json files. Needs a build.
// Usage: node tests/ecosystem/support/relock.mjs [fixture...]
import { execSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pack } from '../../support/pack.mjs'

const root = resolve(import.meta.dirname, '..')
const named = process.argv.slice(2)
const all = readdirSync(root).filter((name) => existsSync(join(root, name, 'package.json')))

for (const name of named.length ? named : all) {
  const folder = join(root, name)
  const tarball = join(folder, 'stapel.tgz')
  renameSync(pack(folder), tarball)
  try {
    execSync('npm install --package-lock-only --no-audit --no-fund', {
      cwd: folder,
      stdio: 'inherit',
    })
  } finally {
    rmSync(tarball)
  }
  const path = join(folder, 'package-lock.json')
  const lockfile = JSON.parse(readFileSync(path, 'utf8'))
  // The tarball differs with every build.
  delete lockfile.packages['node_modules/zustand'].integrity
  writeFileSync(path, `${JSON.stringify(lockfile, null, 2)}\n`)
}
