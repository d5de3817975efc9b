import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import ts from 'typescript'
import { expect } from 'vitest'
import { compile, errorsOf } from '../../../tests/support/compiler.mjs'
import { ROOT, scratchFolders } from '../../../tests/support/scratch.mjs'

export const BIN = join(ROOT, 'packages/cli/dist/esm/bin.js')
export const scratch = scratchFolders()

export const read = (...path) => readFileSync(join(...path), 'utf8')

/** Runs the built command with no terminal. */
export const cli = (args, { cwd = scratch(), ...options } = {}) =>
  spawnSync(process.execPath, [BIN, ...args], { cwd, encoding: 'utf8', ...options })

/** The store that the command prints for `state`, which is JSON text. */
export function generate(state, ...flags) {
  const result = cli(['demo', '--state-file=-', '--stdout', ...flags], { input: state })
  expect(result.status, result.stderr).toBe(0)
  return result.stdout
}

/** What the command says when it refuses `args`. */
export function refusal(args, options?) {
  const { status, stdout, stderr } = cli(args, options)
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' })
  expect(stderr).toMatch(/^\[stapel\/cli\] .*\n$/)
  return stderr
}

/** Runs a generated file on the built package and returns its store. */
export function load(code) {
  const { outputText } = ts.transpileModule(code, {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 },
  })
  const exports = {}
  new Function('exports', 'require', outputText)(exports, createRequire(join(ROOT, 'package.json')))
  return Object.values<never>(exports)[0]
}

export const dataOf = (store) =>
  Object.fromEntries(
    Object.entries(store.getState()).filter(([, value]) => typeof value !== 'function'),
  )

/** TypeScript's complaints about `sources`, under `strict` and the checks that templates add. */
export function typeErrors(sources) {
  const files = sources.map((source, index) => [join(ROOT, `tests/generated-${index}.ts`), source])
  const program = compile(Object.fromEntries(files), {
    noUnusedLocals: true,
    noUnusedParameters: true,
    noUncheckedIndexedAccess: true,
    exactOptionalPropertyTypes: true,
    verbatimModuleSyntax: true,
  })
  return errorsOf(program)
}
