import { join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'

// The extension's types are global once imported, so each case needs a program of its own.
function errorsIn(code) {
  const file = join(import.meta.dirname, 'app.ts')
  const options = { strict: true, skipLibCheck: true, types: [], module: ts.ModuleKind.NodeNext }
  const host = ts.createCompilerHost(options)
  const { readFile } = host
  host.readFile = (name) => (name === file ? code : readFile(name))
  return ts
    .getPreEmitDiagnostics(ts.createProgram([file], options, host))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))
}

const APP = `
  import { createStore } from 'stapel/vanilla'
  import { devtools } from 'stapel/middleware'
  createStore(devtools(() => ({ n: 0 }), {
    name: 'app',
    instanceId: 'app',
    stateSanitizer: (state) => state,
    predicate: (_state, action) => action.type !== 'tick',
    serialize: { options: { map: true } },
    features: { pause: true, import: 'custom' },
    shouldHotReload: false,
    misspelt: true,
  }))`

it("accepts any option without the extension's types", () => {
  expect(errorsIn(APP)).toEqual([])
})

it("checks options against the extension's types once they are imported", () => {
  const errors = errorsIn(`import type {} from '@redux-devtools/extension'\n${APP}`)
  expect(errors).toEqual([expect.stringContaining("'misspelt' does not exist")])
})
