import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { build } from 'vite'
import { ROOT } from '../support/scratch.mjs'

/** A production build by Vite of a page that runs `code`, as a record of path to text. */
export async function buildWithVite(code) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'stapel-vite-')))
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(ROOT, join(root, 'node_modules/stapel'), 'junction')
  symlinkSync(join(ROOT, 'node_modules/@stapel'), join(root, 'node_modules/@stapel'), 'junction')
  writeFileSync(join(root, 'index.html'), '<script type="module" src="/main.js"></script>')
  writeFileSync(join(root, 'main.js'), code)
  // Vite goes by this, which the test runner has set to "test".
  const { NODE_ENV } = process.env
  process.env.NODE_ENV = 'production'
  try {
    const options = { root, configFile: false, logLevel: 'error', build: { write: false } }
    const { output } = await build(options)
    const pathOf = (name) => `/${name.replace('index.html', '')}`
    return Object.fromEntries(
      output.map((file) => [pathOf(file.fileName), file.code ?? file.source]),
    )
  } finally {
    process.env.NODE_ENV = NODE_ENV
    rmSync(root, { recursive: true, force: true })
  }
}
