import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs'
import { dirname, extname, join } from 'node:path'
import type { Language } from './choices.js'
import { InputError, reasonOf } from './input-error.js'
import type { StoreName } from './names.js'
import { quote } from './text.js'

const EXTENSIONS: Record<Language, string[]> = {
  ts: ['.ts', '.tsx', '.mts'],
  js: ['.js', '.jsx', '.mjs'],
}

const isFolder = (path: string): boolean =>
  /[\\/]$/.test(path) || (existsSync(path) ? statSync(path).isDirectory() : !extname(path))

/** The language that a file's extension implies. */
export const languageOfPath = (path: string): Language | undefined =>
  isFolder(path)
    ? undefined
    : (['ts', 'js'] as const).find((language) => EXTENSIONS[language].includes(extname(path)))

/** The file to write, given the file or folder that the user named. */
export function outputPath(out: string | undefined, name: StoreName, language: Language): string {
  if (!out || isFolder(out)) return join(out ?? '', `${name.file}.${language}`)
  if (languageOfPath(out) === language) return out
  throw new InputError(
    `${quote(out)} must end in ${EXTENSIONS[language].join(', ')}, or in / if it is a folder.`,
  )
}

const alreadyExists = (path: string): InputError =>
  new InputError(
    `${quote(path)} already exists. Choose another file, or pass --force to overwrite it.`,
  )

export function checkWritable(path: string, force: boolean): void {
  if (!force && existsSync(path)) throw alreadyExists(path)
}

export function writeStore(path: string, code: string, force: boolean): void {
  try {
    mkdirSync(dirname(path), { recursive: true })
    // An exclusive write also refuses a dangling link, and a file made since any earlier check.
    writeFileSync(path, code, { flag: force ? 'w' : 'wx' })
  } catch (error) {
    const { code: cause, syscall } = error as NodeJS.ErrnoException
    if (cause === 'EEXIST' && syscall === 'open') throw alreadyExists(path)
    throw new InputError(`Cannot write ${quote(path)}: ${reasonOf(error)}.`)
  }
}
