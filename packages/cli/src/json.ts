// JSON.parse would round large integers, drop repeated keys, and often not say where an error is.
import { InputError } from './input-error.js'
import { position, quote } from './text.js'

export type Fields = Map<string, Json>

/** A JSON value. Numbers keep their spelling, and keys their order. */
export type Json =
  | { kind: 'string' | 'number' | 'bigint' | 'boolean' | 'null'; text: string }
  | { kind: 'array'; items: Json[] }
  | { kind: 'object'; fields: Fields }

// TypeScript gives up on comparing types at about twice this depth.
const MAX_DEPTH = 48

const SPACE = /[ \t\r\n]*/y
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y
const KEYWORD = /(?:true|false|null)\b/y
// eslint-disable-next-line no-control-regex -- JSON forbids these in a string
const STRING_PART = /[^"\\\x00-\x1f]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/y
const TOKEN = /[\p{L}\d_$]{1,30}|```|./suy

const HINTS: [RegExp, string][] = [
  [/^```/, ' Remove the Markdown code fence.'],
  [/^['`‘’“”„]/, ' JSON takes straight double quotes.'],
  [/^[/#]/, ' JSON has no comments.'],
  [/^(undefined|NaN|Infinity|None|True|False)$/, ' Its only bare words are true, false and null.'],
  [/^\p{L}/u, ' Keys and text need double quotes, which a shell may remove.'],
]

/** Parses `text`, or throws an error that gives the line and column in `source`. */
export function parseJson(text: string, source: string): Json {
  let index = 0

  const fail = (problem: string, at = index): never => {
    throw new InputError(`Bad JSON in ${source} at ${position(text.slice(0, at))}: ${problem}`)
  }

  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = index
    const match = pattern.exec(text)?.[0]
    index += match?.length ?? 0
    return match
  }

  const takeMark = (mark: string): boolean => {
    take(SPACE)
    if (text[index] !== mark) return false
    index++
    return true
  }

  const expected = (what: string): never => {
    const start = index
    const found = take(TOKEN)
    if (!found) return fail(`expected ${what}, but the text ends.`)
    const hint = HINTS.find(([pattern]) => pattern.test(found))?.[1] ?? ''
    return fail(`expected ${what}, but found ${quote(found)}.${hint}`, start)
  }

  /** The rest of a string whose opening quote has been taken. */
  const string = (): string => {
    const start = index - 1
    while (take(STRING_PART));
    const next = text[index]
    if (next === '"') return JSON.parse(text.slice(start, ++index))
    if (next === '\\') return fail('this is not an escape. Write a backslash as \\\\.')
    if (!next || /[\r\n]/.test(next)) return fail('this string is not closed on its line.', start)
    return fail(`${quote(next)} must be written as an escape.`)
  }

  const number = (digits: string): Json => {
    const value = Number(digits)
    if (/^-?\d+$/.test(digits)) {
      return { kind: Number.isSafeInteger(value) ? 'number' : 'bigint', text: digits }
    }
    const vanishes = value === 0 && /^[^eE]*[1-9]/.test(digits)
    if (Number.isFinite(value) && !vanishes) return { kind: 'number', text: digits }
    return fail(`JavaScript would read ${digits} as ${value}. Quote it.`, index - digits.length)
  }

  const members = (close: string, member: () => void): void => {
    if (takeMark(close)) return
    for (;;) {
      member()
      if (takeMark(close)) return
      if (!takeMark(',')) expected(`',' or '${close}'`)
      const comma = index - 1
      if (takeMark(close)) fail('JSON allows no comma after the last item.', comma)
    }
  }

  const field = (fields: Fields, depth: number): void => {
    if (!takeMark('"')) expected('a key')
    const start = index - 1
    const key = string()
    if (fields.has(key)) fail(`the key ${quote(key)} appears twice. Remove one.`, start)
    if (!takeMark(':')) expected("':'")
    fields.set(key, value(depth))
  }

  const value = (depth: number): Json => {
    take(SPACE)
    if (depth > MAX_DEPTH) fail(`the state is nested more than ${MAX_DEPTH} levels deep.`)
    if (takeMark('"')) return { kind: 'string', text: string() }
    if (takeMark('[')) {
      const items: Json[] = []
      members(']', () => items.push(value(depth + 1)))
      return { kind: 'array', items }
    }
    if (takeMark('{')) {
      const fields: Fields = new Map()
      members('}', () => field(fields, depth + 1))
      return { kind: 'object', fields }
    }
    const keyword = take(KEYWORD)
    if (keyword) return { kind: keyword === 'null' ? 'null' : 'boolean', text: keyword }
    return number(take(NUMBER) ?? expected('a value'))
  }

  if (!text.trim()) fail('it is empty. Write {} for a store with no state.')
  const root = value(0)
  take(SPACE)
  return index < text.length ? expected('nothing more') : root
}
