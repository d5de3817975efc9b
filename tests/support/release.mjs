import { execSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from './scratch.mjs'

/** The commit that users have installed. */
export const RELEASE = '28f52cb'

/**
 * The folder of the released package, built from git history on first use. Its all-in-one files
 * are in `dist/esm` and `dist/cjs`, and the scoped packages in `packages/<name>/dist`.
 */
export function releaseFolder() {
  const cache = join(ROOT, 'node_modules/.cache')
  const folder = join(cache, `stapel-${RELEASE}`)
  if (existsSync(folder)) return folder

  // Built aside and then renamed, since test files run in parallel.
  mkdirSync(cache, { recursive: true })
  const unfinished = mkdtempSync(join(ROOT, '.release-'))
  try {
    execSync(`git archive ${RELEASE} | tar -x -C "${unfinished}"`, { cwd: ROOT })
    execSync('npm run build', { cwd: unfinished })
    if (!existsSync(folder)) renameSync(unfinished, folder)
  } finally {
    rmSync(unfinished, { recursive: true, force: true })
  }
  return folder
}
