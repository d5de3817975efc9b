// Does the job of `tsc`, but shortens private names in the JavaScript that it writes to `build`.
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import ts from 'typescript'
import { sourceProgram } from './mangle/program.mjs'
import { mangledSources } from './mangle/rename.mjs'

const program = sourceProgram()
const options = program.getCompilerOptions()

const errors = [...program.getOptionsDiagnostics(), ...program.getSyntacticDiagnostics()]
errors.push(...program.getSemanticDiagnostics())
errors.push(...program.emit(undefined, undefined, undefined, true).diagnostics)
if (errors.length) {
  console.error(ts.formatDiagnostics(errors, ts.createCompilerHost(options)))
  process.exit(1)
}

const { target, verbatimModuleSyntax } = options
const compilerOptions = { target, verbatimModuleSyntax, module: ts.ModuleKind.ESNext }
for (const [fileName, text] of Object.entries(mangledSources(program))) {
  const path = join(options.outDir, relative(options.rootDir, fileName)).replace(/ts$/, 'js')
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, ts.transpileModule(text, { fileName, compilerOptions }).outputText)
}
