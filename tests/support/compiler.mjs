import { dirname } from 'node:path'
import ts from 'typescript'

const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  jsx: ts.JsxEmit.ReactJSX,
  types: [],
}

const parsed = new Map()

/** A strict program of `sources`, a record of path to text. Files on disk are parsed once for all programs. */
export function compile(sources, overrides) {
  const options = { ...OPTIONS, ...overrides }
  const host = ts.createCompilerHost(options)
  const { getSourceFile, fileExists, directoryExists } = host
  const folders = new Set(Object.keys(sources).map((path) => dirname(path)))
  host.directoryExists = (path) => folders.has(path) || directoryExists(path)
  host.fileExists = (path) => path in sources || fileExists(path)
  host.getSourceFile = (path, settings) => {
    if (path in sources) return ts.createSourceFile(path, sources[path], settings)
    if (!parsed.has(path)) parsed.set(path, getSourceFile(path, settings))
    return parsed.get(path)
  }
  return ts.createProgram(Object.keys(sources), options, host)
}

/** The program's errors, a line each. */
export const errorsOf = (program) =>
  ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
    const place = file
      ? `${file.fileName}:${file.getLineAndCharacterOfPosition(start).line + 1}: `
      : ''
    return place + ts.flattenDiagnosticMessageText(messageText, ' ')
  })
