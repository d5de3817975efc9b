import { isObject, kindOf } from '@stapel/core/internal'
import { checkLength, decode } from '../codec.js'
import { hasFields, type Fields } from '../objects.js'
import { encodeField, type Cache } from './layer.js'

/**
 * One top-level key on its own: the JSON text of an object with that key, or, if it holds binary
 * data, the value in an array, for the browser to clone. Equal fields are `===`.
 */
export type Field = string | [value: unknown]

// Deeper than this is a cycle, which the codec reports with its path.
const MAX_DEPTH = 100

const isBinary = (value: object): boolean =>
  ArrayBuffer.isView(value) || /^(ArrayBuffer|Blob|File)$/.test(kindOf(value))

/** Undefined where the search went too deep. */
function holdsBinary(value: unknown, depth: number): boolean | undefined {
  if (!isObject(value)) return false
  if (depth > MAX_DEPTH) return undefined
  let children = value as Fields | unknown[]
  if (value.constructor !== Object && !Array.isArray(value)) {
    if (isBinary(value)) return true
    if (value instanceof Map || value instanceof Set) children = [...value]
  }
  for (const child of Array.isArray(children) ? children : Object.values(children)) {
    const found = holdsBinary(child, depth + 1)
    if (found !== false) return found
  }
  return false
}

/** A copy that can be cloned, which a function cannot. */
function withoutFunctions(value: unknown): unknown {
  if (typeof value === 'function') return null
  if (Array.isArray(value)) return value.map(withoutFunctions)
  if (value instanceof Map) return new Map(withoutFunctions([...value]) as [])
  if (value instanceof Set) return new Set(withoutFunctions([...value]) as [])
  if (!hasFields(value)) return value
  const data = Object.entries(value).filter(([, child]) => typeof child !== 'function')
  return Object.fromEntries(withoutFunctions(data) as [])
}

/** Undefined for a value that is not saved, such as a function. */
export function packField(state: Fields, key: string, cache: Cache): Field | undefined {
  const value = state[key]
  const cached = cache.get(key)
  if (cached && cached[0] === value) return cached[1] as Field
  const field: Field = holdsBinary(value, 0)
    ? [withoutFunctions(value)]
    : checkLength(`{${encodeField(state, key, cache)}}`)
  if (field === '{}') return undefined
  if (Array.isArray(field) || cache.has(key)) cache.set(key, [value, field])
  return field
}

export function unpackField(field: Field, key: string): unknown {
  if (Array.isArray(field)) return field[0]
  const value = (decode(field) as Fields)[key]
  if (value === undefined) throw Error(`wrong shape at ${key}`)
  return value
}
