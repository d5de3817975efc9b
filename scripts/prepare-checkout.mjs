// Lets `npm start` and `npm test` work on a fresh clone: installs and builds what is missing or stale.
import { execSync } from 'node:child_process'
import { existsSync, readdirSync, statSync } from 'node:fs'

const run = (command) => execSync(command, { stdio: 'inherit' })
const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0)

const sources = () =>
  readdirSync('packages').flatMap((name) =>
    ['', ...readdirSync(`packages/${name}/src`, { recursive: true })]
      .filter((file) => !/\.test(-d)?\./.test(file))
      .map((file) => `packages/${name}/src/${file}`),
  )

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  run('npm ci --include=dev --no-audit --no-fund')
}

const buildScripts = readdirSync('scripts', { recursive: true }).map((file) => `scripts/${file}`)
const built = modified('dist/cjs/package.json')
const inputs = [...sources(), 'tsconfig.json', 'rollup.config.mjs', ...buildScripts]
if (inputs.some((path) => modified(path) > built)) run('npm run build')
