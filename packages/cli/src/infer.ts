import type { Fields, Json } from './json.js'
import { block, inline, memberName } from './layout.js'
import { isInherited } from './names.js'
import { quote } from './text.js'

const PRIMITIVES = ['string', 'number', 'bigint', 'boolean'] as const

/** The members of one type that fits all `objects`. A key that some lack is optional. */
export function members(objects: Fields[]): string[] {
  const samples = new Map<string, Json[]>()
  for (const fields of objects) {
    for (const [key, value] of fields) {
      if (!samples.has(key)) samples.set(key, [])
      samples.get(key)!.push(value)
    }
  }
  return Array.from(samples, ([key, values]) => {
    const types = alternatives(values)
    const optional = values.length < objects.length
    // An object that lacks such a key still inherits it.
    if (optional && isInherited(key)) {
      types.push(`(typeof Object.prototype)[${quote(key)}]`)
    }
    return `${memberName(key)}${optional ? '?' : ''}: ${types.join(' | ')}`
  })
}

function objectType(objects: Fields[]): string {
  const parts = members(objects)
  if (parts.length === 0) return 'Record<string, unknown>'
  const line = inline(parts, '; ')
  return line ? `{ ${line} }` : block('{', parts, '}', '')
}

function arrayType(items: Json[]): string {
  const types = alternatives(items)
  return types.length > 1 ? `(${types.join(' | ')})[]` : `${types[0]}[]`
}

/** The members of the union that fits all `values`. */
function alternatives(values: Json[]): string[] {
  const kinds = new Set(values.map(({ kind }) => kind))
  const types: string[] = PRIMITIVES.filter((kind) => kinds.has(kind))
  if (kinds.has('object')) {
    types.push(objectType(values.flatMap((json) => (json.kind === 'object' ? [json.fields] : []))))
  }
  if (kinds.has('array')) {
    types.push(arrayType(values.flatMap((json) => (json.kind === 'array' ? json.items : []))))
  }
  // Null alone says nothing of what will replace it, and the type `null` would admit nothing else.
  if (types.length === 0) return ['unknown']
  return kinds.has('null') ? [...types, 'null'] : types
}
