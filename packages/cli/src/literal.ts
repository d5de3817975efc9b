import type { Fields, Json } from './json.js'
import { block, inline, propertyName } from './layout.js'
import { quote } from './text.js'

/** The `key: value` entries of an object literal. */
export const properties = (fields: Fields): string[] =>
  Array.from(fields, ([key, value]) => `${propertyName(key)}: ${literal(value)}`)

function literal(json: Json): string {
  switch (json.kind) {
    case 'string':
      return quote(json.text)
    case 'bigint':
      // A call compiles for every target, where `1n` needs ES2020.
      return `BigInt('${json.text}')`
    case 'array': {
      const items = json.items.map(literal)
      const line = inline(items)
      return line ? `[${line}]` : block('[', items, ']')
    }
    case 'object': {
      const entries = properties(json.fields)
      const line = inline(entries)
      return line ? `{ ${line} }` : block('{', entries, '}')
    }
    default:
      return json.text
  }
}
