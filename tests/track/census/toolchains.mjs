import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import ts from 'typescript'

const source = readFileSync(join(import.meta.dirname, 'selectors.mjs'), 'utf8')

const esbuild = (options) => transformSync(source, { format: 'cjs', ...options }).code

const typescript = (target, before = []) =>
  ts.transpileModule(source, {
    compilerOptions: { target, module: 'commonjs' },
    transformers: { before },
  }).outputText

/** Puts a counter in each arrow function, as a coverage tool does. */
const instrument = (context) => (file) => {
  const { factory } = context
  function visit(original) {
    const node = ts.visitEachChild(original, visit, context)
    if (!ts.isArrowFunction(node) || ts.isBlock(node.body)) return node
    const body = factory.createComma(factory.createIdentifier('covered.count++'), node.body)
    return factory.createArrowFunction(
      undefined,
      undefined,
      node.parameters,
      undefined,
      undefined,
      body,
    )
  }
  return ts.visitNode(file, visit)
}

function load(code) {
  const module = { exports: {} }
  new Function('module', 'exports', 'covered', code)(module, module.exports, { count: 0 })
  return module.exports
}

/** Each gives the exports of selectors.mjs, and the text that the engine shows for a function. */
export const TOOLCHAINS = {
  'as written': () => ({ census: load(esbuild()) }),
  minified: () => ({ census: load(esbuild({ minify: true })) }),
  'compiled to ES5': () => ({ census: load(typescript('es5')) }),
  instrumented: () => ({ census: load(typescript('esnext', [instrument])) }),
  'with no source text': () => ({
    census: load(esbuild({ minify: true })),
    sourceText: 'function (a0) { [bytecode] }',
  }),
}
