import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { afterAll } from 'vitest'

export const ROOT = resolve(import.meta.dirname, '../..')

/** Call at the top of a test file. Returns a maker of folders, which go when the file's tests end. */
export function scratchFolders() {
  const base = realpathSync(mkdtempSync(join(tmpdir(), 'stapel-')))
  afterAll(() => rmSync(base, { recursive: true, force: true }))
  return (files = {}) => writeFiles(mkdtempSync(join(base, 'app-')), files)
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
  return folder
}

// As in a user's shell: without what npm and vitest set for this run.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_ENV$|VITEST)/.test(name),
  ),
)

/** `run`, with `settings` added to the environment. */
export const runWith =
  (settings) =>
  (cwd, command, ...args) =>
    new Promise((done, fail) => {
      execFile(
        command,
        args,
        { cwd, env: { ...env, ...settings }, maxBuffer: 1e8 },
        (error, stdout) =>
          error ? fail(new Error(`${error.message}\n${stdout}`)) : done(stdout.trim()),
      )
    })

/** Runs a program and resolves to what it printed. A failure rejects with both streams. */
export const run = runWith({})
