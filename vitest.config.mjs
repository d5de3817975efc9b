import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import { defineConfig } from 'vitest/config'
import { expandDev } from './scripts/expand-dev.mjs'

const source = (path) => resolve(import.meta.dirname, 'packages', path)

// Tests import the built packages. SOURCE=1 points them at the source, to skip the build while editing.
const sourceAliases = [
  { find: /^@stapel\/(\w+)\/(\w+)$/, replacement: source('$1/src/$2.ts') },
  { find: /^@stapel\/(\w+)$/, replacement: source('$1/src/index.ts') },
  { find: 'stapel/vanilla/shallow', replacement: source('stapel/src/vanilla/shallow.ts') },
  { find: 'stapel/vanilla', replacement: source('core/src/index.ts') },
  { find: /^stapel$/, replacement: source('stapel/src/index.ts') },
  { find: /^stapel\/(.+)$/, replacement: source('stapel/src/$1.ts') },
]

const SLOW = { testTimeout: 180_000, hookTimeout: 300_000 }
const project = (name, test) => ({ extends: true, test: { name, ...test } })
// Tests in real browsers depend on timing, and a few fail now and then. The report shows each retry.
const RETRIES = { browser: 3, ecosystem: 3 }
const suite = (name) =>
  project(name, { include: [`tests/${name}/*.test.{ts,tsx}`], retry: RETRIES[name], ...SLOW })

export default defineConfig({
  resolve: { alias: process.env.SOURCE ? sourceAliases : [] },
  plugins: process.env.SOURCE ? [expandDev] : [],
  oxc: { jsx: { runtime: 'automatic' } },
  test: {
    // By default a core is left idle, which on a small machine is half of them.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Node loads the built files itself, as it does for users. That is also twice as fast.
    server: { deps: { external: [/\/dist\//] } },
    restoreMocks: true,
    unstubGlobals: true,
    unstubEnvs: true,
    projects: [
      project('unit', {
        include: ['{packages/*/src,tests}/**/*.test.{ts,tsx}'],
        exclude: ['**/node_modules', 'tests/{browser,packaging,docs,ecosystem}/**'],
        testTimeout: 60_000,
        // Leak tests ask for a collection.
        execArgv: ['--expose-gc'],
      }),
      project('types', {
        typecheck: {
          enabled: true,
          only: true,
          tsconfig: 'tests/tsconfig.json',
          include: ['{packages/*/src,tests}/**/*.test-d.{ts,tsx}'],
        },
      }),
      ...['browser', 'packaging', 'docs', 'ecosystem'].map(suite),
    ],
  },
})
