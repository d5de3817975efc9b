import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { build } from 'vite'
import { expect, it, vi } from 'vitest'
import { ROOT, scratchFolders } from '../support/scratch.mjs'
import { pageAt } from './pages.mjs'

const { blocks, prose } = pageAt('README.md')
const { code: example } = blocks.find(({ language }) => language === 'tsx')
const scratch = scratchFolders()

/** The gzipped kilobytes that a production build of `code` loads at the start, without React. */
async function loadedBy(code, library) {
  vi.stubEnv('NODE_ENV', 'production')
  const root = scratch({ 'App.tsx': code.replaceAll("from 'stapel", `from '${library}`) })
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(ROOT, join(root, 'node_modules/stapel'))
  symlinkSync(join(ROOT, 'node_modules/zustand'), join(root, 'node_modules/zustand'))
  const rolldownOptions = {
    input: join(root, 'App.tsx'),
    external: /^react($|\/)/,
    preserveEntrySignatures: 'strict',
  }
  const { output } = await build({
    root,
    logLevel: 'error',
    build: { write: false, rolldownOptions },
  })
  const [entry] = output
  const loaded = output.filter((file) => file === entry || entry.imports.includes(file.fileName))
  return loaded.reduce((sum, file) => sum + gzipSync(file.code, { level: 9 }).length, 0) / 1000
}

const bare = example.replace(/devtools\(\s*persist\((.*), \{\s*name: .*\s*\}\),\s*\)/, '$1')

it.each([
  ['as it stands', /counter above loads ([\d.]+) kB/, example, 'stapel'],
  ['on Zustand', /against ([\d.]+) kB on Zustand/, example, 'zustand'],
  ['without its middleware', /middleware it is ([\d.]+) kB/, bare, 'stapel'],
])('states the size of its own example %s', async (_, sentence, code, library) => {
  const [stated, size] = [Number(sentence.exec(prose)[1]), await loadedBy(code, library)]
  // The figure is rounded, and versions of zlib differ by a few bytes.
  expect(Math.abs(stated - size), `It is ${size} kB`).toBeLessThan(0.05 + size * 0.01)
})
