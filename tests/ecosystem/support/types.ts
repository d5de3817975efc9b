import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { run, writeFiles } from '../../support/scratch.mjs'

/** What the TypeScript installed in `home` says about the project in `app`. Empty if it passes. */
export const typeErrors = (home, app, ...flags) =>
  run(app, process.execPath, join(home, 'node_modules/typescript/bin/tsc'), ...flags).catch(
    (error) => error.message,
  )

const OPTIONS = { strict: true, noEmit: true, target: 'ES2022', jsx: 'react-jsx', types: [] }

/** The two sets of declarations, and the settings that lead to each. */
export const FORMATS = {
  module: { module: 'ESNext', moduleResolution: 'bundler' },
  commonjs: { module: 'NodeNext' },
}

/** Checks consumer.tsx, and Stapel's declarations with it, in a project inside `app`. */
export function consumerErrors(home, app, type) {
  const project = writeFiles(join(app, `consumer-${type}`), {
    'consumer.tsx': readFileSync(join(import.meta.dirname, 'consumer.tsx')),
    'package.json': JSON.stringify({ type }),
    'tsconfig.json': JSON.stringify({ compilerOptions: { ...OPTIONS, ...FORMATS[type] } }),
  })
  return typeErrors(home, project)
}
