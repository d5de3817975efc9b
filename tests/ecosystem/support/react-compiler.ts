import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'

/**
 * An esbuild plugin that runs the React Compiler installed in `app` over the app's own files.
 * The compiler leaves alone what it cannot prove safe, so the outcomes are listed.
 */
export function reactCompiler(app) {
  const require = createRequire(join(app, 'package.json'))
  const compiled = []
  const skipped = []
  const logEvent = (file, { kind, fnName, detail }) => {
    if (kind === 'CompileSuccess') compiled.push(fnName)
    else skipped.push(`${file}: ${detail?.reason ?? kind}`)
  }
  const compile = ({ path }) => {
    const { code } = require('@babel/core').transformSync(readFileSync(path, 'utf8'), {
      filename: path,
      configFile: false,
      parserOpts: { plugins: path.endsWith('x') ? ['jsx', 'typescript'] : ['typescript'] },
      plugins: [[require('babel-plugin-react-compiler'), { logger: { logEvent } }]],
    })
    return { contents: code, loader: path.endsWith('x') ? 'tsx' : 'ts' }
  }
  const setup = (build) => build.onLoad({ filter: /\.tsx?$/ }, compile)
  return { plugins: [{ name: 'react-compiler', setup }], compiled, skipped }
}
