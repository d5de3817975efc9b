// JSON.parse would round large integers, drop repeated keys, and often not say where an error is.
import { Scanner } from './scanner.js'
import { quote } from './text.js'

export type Fields = Map<string, Json>

/** A JSON value. Numbers keep their spelling, and keys their order. */
export type Json =
  | { kind: 'string' | 'number' | 'bigint' | 'boolean' | 'null'; text: string }
  | { kind: 'array'; items: Json[] }
  | { kind: 'object'; fields: Fields }

// TypeScript gives up on comparing types at about twice this depth.
const MAX_DEPTH = 48

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y
const KEYWORD = /(?:true|false|null)\b/y
// eslint-disable-next-line no-control-regex -- JSON forbids these in a string
const STRING_PART = /[^"\\\x00-\x1f]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/y

/** The rest of a string whose opening quote has been taken. */
function string(input: Scanner): string {
  const start = input.index - 1
  while (input.take(STRING_PART));
  const next = input.text[input.index]
  if (next === '"') return JSON.parse(input.text.slice(start, ++input.index))
  if (next === '\\') return input.fail('this is not an escape. Write a backslash as \\\\.')
  if (!next || /[\r\n]/.test(next))
    return input.fail('this string is not closed on its line.', start)
  return input.fail(`${quote(next)} must be written as an escape.`)
}

function number(input: Scanner, digits: string): Json {
  const value = Number(digits)
  if (/^-?\d+$/.test(digits)) {
    return { kind: Number.isSafeInteger(value) ? 'number' : 'bigint', text: digits }
  }
  const vanishes = value === 0 && /^[^eE]*[1-9]/.test(digits)
  if (Number.isFinite(value) && !vanishes) return { kind: 'number', text: digits }
  return input.fail(
    `JavaScript would read ${digits} as ${value}. Quote it.`,
    input.index - digits.length,
  )
}

function members(input: Scanner, close: string, member: () => void): void {
  if (input.takeMark(close)) return
  for (;;) {
    member()
    if (input.takeMark(close)) return
    if (!input.takeMark(',')) input.expected(`',' or '${close}'`)
    const comma = input.index - 1
    if (input.takeMark(close)) input.fail('JSON allows no comma after the last item.', comma)
  }
}

function field(input: Scanner, fields: Fields, depth: number): void {
  if (!input.takeMark('"')) input.expected('a key')
  const start = input.index - 1
  const key = string(input)
  if (fields.has(key)) input.fail(`the key ${quote(key)} appears twice. Remove one.`, start)
  if (!input.takeMark(':')) input.expected("':'")
  fields.set(key, value(input, depth))
}

function value(input: Scanner, depth: number): Json {
  input.skipSpace()
  if (depth > MAX_DEPTH) input.fail(`the state is nested more than ${MAX_DEPTH} levels deep.`)
  if (input.takeMark('"')) return { kind: 'string', text: string(input) }
  if (input.takeMark('[')) {
    const items: Json[] = []
    members(input, ']', () => items.push(value(input, depth + 1)))
    return { kind: 'array', items }
  }
  if (input.takeMark('{')) {
    const fields: Fields = new Map()
    members(input, '}', () => field(input, fields, depth + 1))
    return { kind: 'object', fields }
  }
  const keyword = input.take(KEYWORD)
  if (keyword) return { kind: keyword === 'null' ? 'null' : 'boolean', text: keyword }
  return number(input, input.take(NUMBER) ?? input.expected('a value'))
}

/** Parses `text`, or throws an error that gives the line and column in `source`. */
export function parseJson(text: string, source: string): Json {
  const input = new Scanner(text, source)
  if (!text.trim()) input.fail('it is empty. Write {} for a store with no state.')
  const root = value(input, 0)
  input.skipSpace()
  return input.index < text.length ? input.expected('nothing more') : root
}
