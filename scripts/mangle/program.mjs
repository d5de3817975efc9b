import { resolve } from 'node:path'
import ts from 'typescript'

const ROOT = resolve(import.meta.dirname, '../..')

/** The program of tsconfig.json. `sources`, a record of path to text, takes the place of files. */
export function sourceProgram(sources = {}) {
  const { config } = ts.readConfigFile(resolve(ROOT, 'tsconfig.json'), ts.sys.readFile)
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT)
  const host = ts.createCompilerHost(options)
  host.readFile = (path) => sources[path] ?? ts.sys.readFile(path)
  return ts.createProgram(fileNames, options, host)
}

export const filesOf = (program) => program.getRootFileNames().map(program.getSourceFile)

export function forEachNode(node, visit) {
  visit(node)
  node.forEachChild((child) => forEachNode(child, visit))
}
