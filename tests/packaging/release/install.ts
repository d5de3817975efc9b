import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../../support/scratch.mjs'

/** The folder and the manifest of each package of the checkout in `root`. */
const packagesOf = (root) =>
  ['.', ...readdirSync(join(root, 'packages')).map((name) => `packages/${name}`)]
    .map((folder) => join(root, folder))
    .filter((folder) => existsSync(join(folder, 'package.json')))
    .map((folder) => ({
      folder,
      ...JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')),
    }))

/** Every public subpath of the checkout in `root`, such as `stapel/vanilla` or `@stapel/core`. */
export const entriesOf = (root) =>
  packagesOf(root)
    .flatMap(({ name, exports = {} }) => Object.keys(exports).map((path) => name + path.slice(1)))
    .filter((entry) => !/\/(package\.json|internal)$/.test(entry))

/** Gives `app` the packages built in `root`, and links to the repository's other dependencies. */
export function install(app, root) {
  const modules = join(app, 'node_modules')
  mkdirSync(modules, { recursive: true })
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    if (name.startsWith('.') || name === '@stapel') continue
    symlinkSync(join(ROOT, 'node_modules', name), join(modules, name), 'junction')
  }
  for (const { folder, name } of packagesOf(root)) {
    for (const part of ['dist', 'package.json']) {
      cpSync(join(folder, part), join(modules, name, part), { recursive: true })
    }
  }
  return app
}
