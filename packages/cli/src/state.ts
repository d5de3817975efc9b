import { readFileSync } from 'node:fs'
import { decode } from './decode.js'
import { InputError, reasonOf } from './input-error.js'
import { parseJson, type Fields, type Json } from './json.js'
import { quote } from './text.js'

/** The initial state, and what the user should know about how it was read. */
export interface State {
  fields: Fields
  notes: string[]
}

const hasBigInt = (json: Json): boolean =>
  json.kind === 'array'
    ? json.items.some(hasBigInt)
    : json.kind === 'object'
      ? [...json.fields.values()].some(hasBigInt)
      : json.kind === 'bigint'

export function parseState(text: string, source: string): State {
  // `$(cat state.json)` brings the byte-order mark along.
  const json = parseJson(text.replace(/^\uFEFF+/, ''), source)
  const notes = hasBigInt(json) ? ['Integers too large for a number are written as BigInt.'] : []
  if (json.kind === 'object') return { fields: json.fields, notes }
  // Actions live in the state, so it has to be an object.
  const key = json.kind === 'array' ? 'items' : 'value'
  notes.push(`The state is not an object, so it is kept under the key ${quote(key)}.`)
  return { fields: new Map([[key, json]]), notes }
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path)
  } catch (error) {
    throw new InputError(`Cannot read ${quote(path)}: ${reasonOf(error)}.`)
  }
}

export const readState = (path: string): State =>
  parseState(decode(readBytes(path), quote(path)), quote(path))
