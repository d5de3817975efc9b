// Installs the peers if they are missing or stale. They live here to keep the root install small.
import { execSync } from 'node:child_process'
import { statSync } from 'node:fs'

const modified = (path) =>
  statSync(new URL(path, import.meta.url), { throwIfNoEntry: false })?.mtimeMs ?? 0

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  execSync('npm ci --no-audit --no-fund', {
    cwd: new URL('.', import.meta.url),
    // Standard output is for the report.
    stdio: ['ignore', process.stderr, process.stderr],
  })
}
