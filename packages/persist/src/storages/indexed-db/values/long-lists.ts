// Encodes and decodes long lists a portion at a time. The text is exactly that of `JSON.stringify`.
// But for megabytes in one call, an engine spends more time on getting memory than on the work, and
// to parse them in one call, the pieces that were stored would first have to be copied into one.
import { isObject } from '@stapel/core/internal'
import type { Fields } from '../../../objects.js'
import { isLongList, LONG_LIST, search } from './search.js'

/** The keys that lead to a list, and the offsets of its brackets and of the commas between portions. */
export type LongList = [path: string[], offsets: number[]]

export interface ListedText {
  text: string
  /** In the order of the text. Those that fit in a portion are left out. */
  lists: LongList[]
}

// Characters. V8 keeps a string of over 128 kB in memory of its own, which it does not reuse.
const PORTION = 50_000
// Each level costs another search.
const MAX_LEVELS = 4

function addList(into: ListedText, list: unknown[], path: string[]): void {
  const start = into.text.length
  const offsets: number[] = []
  for (let done = 0; done < list.length;) {
    // Items so far tell the size of the next. Few tell little, so a portion grows by steps.
    const fitting = Math.ceil((done * PORTION) / (into.text.length - start))
    const count = done ? Math.min(fitting, done * 16) : 4
    const items = JSON.stringify(list.slice(done, done + count)).slice(1, -1)
    offsets.push(into.text.length)
    into.text += `${done ? ',' : '['}${items}`
    done += count
  }
  offsets.push(into.text.length)
  into.text += ']'
  if (into.text.length - start > PORTION) into.lists.push([path, offsets])
}

function addFields(into: ListedText, fields: Fields, path: string[]): void {
  // The list is known to be somewhere in here, so a lone object needs no search.
  const isLone = Object.values(fields).filter(isObject).length === 1
  let separator = ''
  into.text += '{'
  for (const key of Object.keys(fields)) {
    const value = fields[key]
    const isEntered = leadsToList(value, path.length, isLone)
    const rest: string | undefined = isEntered ? '' : JSON.stringify(value)
    if (rest === undefined) continue
    into.text += `${separator}${JSON.stringify(key)}:${rest}`
    separator = ','
    if (!isEntered) continue
    if (Array.isArray(value)) addList(into, value, [...path, key])
    else addFields(into, value as Fields, [...path, key])
  }
  into.text += '}'
}

function leadsToList(value: unknown, level: number, isLone: boolean): boolean {
  if (Array.isArray(value)) return isLongList(value)
  return isObject(value) && level < MAX_LEVELS && (isLone || search(value) === LONG_LIST)
}

/** The JSON of `fields`, in which a search has found nothing but long lists. */
export function stringifyLists(fields: Fields): ListedText {
  const listed: ListedText = { text: '', lists: [] }
  addFields(listed, fields, [])
  return listed
}

/** Like `slice` on the sum of `texts`. */
function sliceOf(texts: string[], start: number, end: number): string {
  let slice = ''
  let offset = 0
  for (const text of texts) {
    if (offset < end) slice += text.slice(Math.max(0, start - offset), end - offset)
    offset += text.length
  }
  return slice
}

/** The value of the JSON that `texts` add up to. Throws if `lists` do not fit it. */
export function parseLists(texts: string[], lists: LongList[]): unknown {
  // First the rest of the value, with these lists empty.
  let frame = ''
  let from = 0
  for (const [, offsets] of lists) {
    frame += sliceOf(texts, from, offsets[0]! + 1)
    from = offsets[offsets.length - 1]!
  }
  const root: unknown = JSON.parse(frame + sliceOf(texts, from, Infinity))

  for (const [path, offsets] of lists) {
    const list = path.reduce((parent, key) => (parent as Fields)[key], root) as unknown[]
    for (let index = 1; index < offsets.length; index++) {
      const items = sliceOf(texts, offsets[index - 1]! + 1, offsets[index]!)
      for (const item of JSON.parse(`[${items}]`) as unknown[]) list.push(item)
    }
  }
  return root
}
