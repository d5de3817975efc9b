import { kindOf } from '@stapel/core/internal'
import { checkLength, decode, encode, TAG, untag } from '../../../codec.js'
import { attempt, type Fields } from '../../../objects.js'
import { attach, bytesOf, detach, isBlob, type Attachments } from './attachments.js'
import { parseLists, stringifyLists, type LongList } from './long-lists.js'
import { LONG_LIST, search } from './search.js'

/**
 * One top-level key, encoded. It is a snapshot: what the app later changes in place does not show
 * in it, except inside a collection's rows.
 */
export interface Part extends Attachments {
  /** The JSON of an object with that one key. */
  text: string
  /** Known if this release made the text, which then needs no walk to check it. */
  hasTags?: boolean
  /** Where the long lists lie in a text that has no tags. */
  lists?: LongList[]
  /** The strings that `text` is the sum of, if it was read in pieces. */
  texts?: string[]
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

/** The search has seen all that the codec would look for, so plain data is not walked for it. */
function stringify(fields: Fields, found: number): Pick<Part, 'text' | 'hasTags' | 'lists'> {
  if (!found) return { text: JSON.stringify(fields), hasTags: false }
  if (found === LONG_LIST) return { ...stringifyLists(fields), hasTags: false }
  const text = encode(fields)
  return { text, hasTags: text.includes(TAG) }
}

function parse({ text, hasTags, lists, texts }: Part): unknown {
  if (hasTags === undefined) return decode(text)
  if (hasTags) return JSON.parse(text, (_key, value) => untag(value))
  // The text alone says what is stored, and whether that is damaged.
  return (lists && texts && attempt(() => parseLists(texts, lists))) ?? JSON.parse(text)
}

/** Undefined for a value that is not saved, such as a function. */
export function pack(key: string, value: unknown, { flat }: PackOptions = {}): Part | undefined {
  const files: object[] = []
  const collections: Part['collections'] = []
  const found = search(value)
  const fields = { [key]: detach(value, found, flat ? { files } : { files, collections }) }
  const json = stringify(fields, found)
  if (checkLength(json.text) === '{}') return undefined
  return { ...json, files: copyFiles(files), collections }
}

export function unpack(key: string, part: Part): unknown {
  const value = (parse(part) as Fields)[key]
  if (value === undefined) throw Error(`wrong shape at ${key}`)
  return attach(value, { files: copyFiles(part.files), collections: part.collections })
}

export const textPart = (text: string): Part => ({ text, files: [], collections: [] })

/** A part that `pack` made, as it comes back from the database. */
export const storedPart = (text: string, known?: Partial<Part>): Part => ({
  ...textPart(text),
  ...known,
  // Searching a sum of strings would copy them into one.
  hasTags: !known?.lists && text.includes(TAG),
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
