import { quote } from './text.js'

// Leaves room for a key and some indentation on a line of 100 columns.
const MAX_INLINE = 60

const indent = (code: string): string => code.replace(/^(?=.)/gm, '  ')

/** One part to a line, between `open` and `close`. */
export const block = (open: string, parts: string[], close: string, comma = ','): string =>
  parts.length === 0
    ? open + close
    : `${open}\n${indent(parts.map((part) => part + comma).join('\n'))}\n${close}`

/** The parts on one line, if they are short enough for that. */
export function inline(parts: string[], separator = ', '): string | undefined {
  const line = parts.join(separator)
  return line.length <= MAX_INLINE && !line.includes('\n') ? line : undefined
}

/** A key in a type. All but ASCII is quoted: compilers differ on which letters they know. */
export const memberName = (key: string): string =>
  /^[A-Za-z_$][\w$]*$/.test(key) ? key : quote(key)

/** A key in an object literal, where a plain `__proto__` would set the prototype. */
export const propertyName = (key: string): string =>
  key === '__proto__' ? `[${quote(key)}]` : memberName(key)
