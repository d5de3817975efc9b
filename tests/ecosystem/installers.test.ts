import { chmodSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { runWith, scratchFolders } from '../support/scratch.mjs'
import { installed } from './support/install'
import { blockOf } from './support/manual'
import { serveRegistry } from './support/registry'

const tools = installed('installers')
const folder = scratchFolders()
const modules = join(tools, 'node_modules')

/** The binary for this machine, which the package's skipped install script would have linked. */
function binary(scope, name) {
  const path = readdirSync(join(modules, scope), { recursive: true }).find((file) =>
    new RegExp(`[\\\\/]${name}(\\.exe)?$`).test(file),
  )
  chmodSync(join(modules, scope, path), 0o755)
  return [join(modules, scope, path)]
}

const script = (path) => [process.execPath, join(modules, path)]
const OVERRIDES = { 'package.json': blockOf('migrating', '"overrides"') }
const RESOLUTIONS = { 'package.json': blockOf('migrating', '"resolutions"') }
const { dependencies } = JSON.parse(OVERRIDES['package.json'])
const NO_OVERRIDE = { 'package.json': JSON.stringify({ dependencies }) }

/** For each package manager: its command, and the files that the manual gives for it. */
const MANAGERS = {
  npm: [() => ['npm'], OVERRIDES],
  bun: [() => binary('@oven', 'bun'), OVERRIDES],
  pnpm: [
    () => binary('@pnpm', 'pnpm'),
    { ...NO_OVERRIDE, 'pnpm-workspace.yaml': blockOf('migrating', 'pnpm-workspace.yaml') },
  ],
  'Yarn 1': [() => script('yarn/bin/yarn.js'), RESOLUTIONS],
  'Yarn 4': [() => script('@yarnpkg/cli-dist/bin/yarn.js'), RESOLUTIONS],
}

const published = (name, version, fields, code) =>
  folder({
    'package.json': JSON.stringify({ name, version, main: 'vanilla.js', ...fields }),
    'vanilla.js': code,
  })

let registry
beforeAll(async () => {
  const library = (name, field) =>
    published(
      name,
      '1.0.0',
      { [field]: { zustand: '^5.0.0' } },
      "module.exports = require('zustand/vanilla')",
    )
  registry = await serveRegistry([
    published('zustand', '5.1.0', {}, ''),
    library('depends', 'dependencies'),
    library('peer', 'peerDependencies'),
  ])
  return registry.close
})

/** Keeps a package manager to the test's registry and to a home of its own. */
const settingsFor = (home) => ({
  HOME: home,
  XDG_CACHE_HOME: home,
  XDG_CONFIG_HOME: home,
  XDG_DATA_HOME: home,
  CI: undefined,
  DO_NOT_TRACK: '1',
  npm_config_registry: registry.url,
  npm_config_cache: join(home, 'npm'),
  npm_config_audit: 'false',
  npm_config_update_notifier: 'false',
  pnpm_config_update_notifier: 'false',
  YARN_NPM_REGISTRY_SERVER: registry.url,
  YARN_UNSAFE_HTTP_WHITELIST: '127.0.0.1',
  YARN_ENABLE_TELEMETRY: '0',
  YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
})

/** Installs an app with `files` and `libraries`. Says of each library if it has the app's Stapel. */
async function librariesOnStapel(manager, files, libraries) {
  const manifest = JSON.parse(files['package.json'])
  for (const name of libraries) manifest.dependencies[name] = '1.0.0'
  const app = folder({
    ...files,
    'package.json': JSON.stringify({ name: 'app', private: true, ...manifest }),
    'vendor/stapel-0.1.0.tgz': readFileSync(join(tools, 'stapel.tgz')),
    '.npmrc': `registry=${registry.url}`,
    '.yarnrc': `registry "${registry.url}"\ndisable-self-update-check true`,
    'app.cjs': `const { batch } = require('zustand/vanilla')
      const libraries = ${JSON.stringify(libraries)}
      console.log(JSON.stringify(libraries.map((name) => !!batch && require(name).batch === batch)))`,
  })
  const run = runWith(settingsFor(folder()))
  const command = MANAGERS[manager][0]()
  await run(app, ...command, 'install')
  // Yarn 4 makes no node_modules.
  const node = manager === 'Yarn 4' ? [...command, 'node'] : [process.execPath]
  return JSON.parse(await run(app, ...node, 'app.cjs'))
}

describe.each(Object.keys(MANAGERS))('%s', (manager) => {
  it("gives Stapel to libraries, with the manual's override", async () => {
    const files = MANAGERS[manager][1]
    expect(await librariesOnStapel(manager, files, ['depends', 'peer'])).toEqual([true, true])
  })

  it('leaves a library on Zustand without it', async () => {
    expect(await librariesOnStapel(manager, NO_OVERRIDE, ['depends'])).toEqual([false])
  })
})
