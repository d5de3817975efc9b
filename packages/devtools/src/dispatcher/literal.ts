import { parseJSON } from '../wire/bad-message.js'
import { decode, type Reviver } from '../wire/decode.js'
import { BIGINT } from '../wire/tags.js'

/** A string, a comment, a word or number, or any other character that is not white space. */
const TOKEN = /(["'`])(?:\\[^]|(?!\1)[^\\])*\1|\/\*[^]*?\*\/|\/\/.*|-?[\w$\u00a1-\uffff]+|\S/g

export const tokensOf = (source: string): string[] =>
  (source.match(TOKEN) ?? []).filter((token) => !/^\/[/*]/.test(token))

const TAGS = /* @__PURE__ */ new Map([
  ['undefined', 'u'],
  ['NaN', 'n'],
  ['Infinity', 'i'],
  ['-Infinity', 'y'],
])

const requote = (text: string): string =>
  text.replace(/\\[^]|["\n]/g, (match) =>
    match.length === 1 ? JSON.stringify(match).slice(1, -1) : match.replace(/\\(['`])/, '$1'),
  )

function toJSON(token: string, next = ''): string {
  if (/^["'`]./s.test(token)) return `"${requote(token.slice(1, -1))}"`
  if (next === ':') return JSON.stringify(token)
  if (token === ',' && /^[\]}]$/.test(next)) return ''
  if (/^-?\d+n$/.test(token)) return JSON.stringify({ [BIGINT]: token.slice(0, -1) })
  return TAGS.has(token) ? JSON.stringify({ $jsan: TAGS.get(token) }) : token
}

/** Reads JSON, or a JavaScript literal such as the dispatcher's own `{ type: '' }`. Runs no code. */
export function parseLiteral(source: string, reviver?: Reviver): unknown {
  const tokens = tokensOf(source).map((token, index, all) => toJSON(token, all[index + 1]))
  // Two words in a row must not fuse into one.
  const json = tokens.reduce(
    (text, token) => text + (/^\w\w/.test(text.slice(-1) + token.charAt(0)) ? ' ' : '') + token,
    '',
  )
  return decode(parseJSON(json), reviver)
}
