import { kindOf } from '@stapel/core/internal'
import { checkLength, decode, encode, TAG } from '../../../codec.js'
import type { Fields } from '../../../objects.js'
import { attach, bytesOf, detach, search, isBlob, type Attachments } from './attachments.js'

/**
 * One top-level key, encoded. It is a snapshot: what the app later changes in place does not show
 * in it, except inside a collection's rows.
 */
export interface Part extends Attachments {
  /** The JSON of an object with that one key. */
  text: string
  /** The text has no tag, and Stapel made it. JSON alone reads it, with no walk to check it. */
  isPlain?: boolean
}

/** A Blob cannot change, and keeps its identity because nothing else tells two of them apart. */
function copyFiles(files: object[]): object[] {
  if (files.every(isBlob)) return files
  const copies = structuredClone(files.map((file) => (isBlob(file) ? undefined : file)))
  return files.map((file, index) => copies[index] ?? file)
}

interface PackOptions {
  /** Long collections go into the text too. */
  flat?: boolean
}

/** Undefined for a value that is not saved, such as a function. */
export function pack(key: string, value: unknown, { flat }: PackOptions = {}): Part | undefined {
  const files: object[] = []
  const collections: Part['collections'] = []
  const contains = search(value)
  const fields = { [key]: detach(value, contains, flat ? { files } : { files, collections }) }
  // The search has seen all that the codec would look for, so plain data is walked only once.
  const text = checkLength(contains ? encode(fields) : JSON.stringify(fields))
  return text === '{}'
    ? undefined
    : { text, files: copyFiles(files), collections, isPlain: !contains }
}

export function unpack(key: string, { text, files, collections, isPlain }: Part): unknown {
  const value = ((isPlain ? JSON.parse(text) : decode(text)) as Fields)[key]
  if (value === undefined) throw Error(`wrong shape at ${key}`)
  return attach(value, { files: copyFiles(files), collections })
}

export const textPart = (text: string): Part => ({ text, files: [], collections: [] })

/** A part that `pack` made, as it comes back from the database. */
export const storedPart = (text: string, attachments?: Partial<Attachments>): Part => ({
  ...textPart(text),
  ...attachments,
  isPlain: !text.includes(TAG),
})

export function sameFile(a: unknown, b: unknown): boolean {
  if (a === b) return true
  if (kindOf(a) !== kindOf(b)) return false
  const [left, right] = [bytesOf(a), bytesOf(b)]
  if (!left || left.length !== right?.length) return false
  for (let index = 0; index < left.length; index++) if (left[index] !== right[index]) return false
  return true
}

const sameList = <T>(a: T[], b: T[], same: (a: T, b: T) => boolean): boolean =>
  a.length === b.length && a.every((item, index) => same(item, b[index]!))

export const samePart = (a: Part | undefined, b: Part | undefined): boolean =>
  a === b ||
  (!!a &&
    a.text === b?.text &&
    sameList(a.collections, b.collections, Object.is) &&
    sameList(a.files, b.files, sameFile))
