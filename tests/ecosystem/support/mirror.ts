import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { ROOT } from '../../support/scratch.mjs'

const PARTS = ['package.json', 'vitest.config.mjs', 'dist', 'packages', 'scripts', 'tests']

// Through a link, these would find the repository's React. The real Zustand is the tests' reference.
const COPIED = ['@testing-library/react', 'use-sync-external-store', 'zustand']

const packagesIn = (modules) =>
  readdirSync(modules)
    .filter((name) => !name.startsWith('.'))
    .flatMap((name) =>
      name.startsWith('@') ? readdirSync(join(modules, name)).map((n) => `${name}/${n}`) : name,
    )

/** Copies the built repository into `app`, where the app's packages take the place of its own. */
export function mirrorRepository(app) {
  const mirror = join(app, 'repository')
  const copy = (path) => cpSync(join(ROOT, path), join(mirror, path), { recursive: true })
  PARTS.forEach(copy)

  for (const name of packagesIn(join(ROOT, 'node_modules'))) {
    const path = join('node_modules', name)
    if (COPIED.includes(name)) {
      copy(path)
    } else if (!existsSync(join(app, path))) {
      const workspace = name.match(/^@stapel\/(.+)/)?.[1]
      const target = workspace ? join(mirror, 'packages', workspace) : join(ROOT, path)
      mkdirSync(dirname(join(mirror, path)), { recursive: true })
      symlinkSync(target, join(mirror, path), 'junction')
    }
  }
  return mirror
}
