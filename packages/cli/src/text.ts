const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }

// Controls, invisible formatting, lone surrogates and every space or line break but the plain space.
const UNSEEN = /(?! )[\p{Cc}\p{Cf}\p{Cs}\p{Z}]/gu

const escapeUnit = (unit: string): string =>
  ESCAPES[unit] ?? `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`

/** `text` with escapes for what would end a line, hide itself or steer a terminal. */
export const visible = (text: string): string =>
  text.replace(UNSEEN, (character) => character.split('').map(escapeUnit).join(''))

/** A string literal for `text`, safe in source code and in a message. */
export function quote(text: string): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'"
  return mark + visible(text.replaceAll('\\', '\\\\').replaceAll(mark, `\\${mark}`)) + mark
}

/** Where the character after `before` stands, as an editor counts. */
export function position(before: string): string {
  const lines = before.split(/\r\n|\r|\n/)
  return `line ${lines.length}, column ${[...lines[lines.length - 1]!].length + 1}`
}
