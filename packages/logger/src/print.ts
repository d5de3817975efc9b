import type { LogRecord } from './types.js'

/** Keeps a name from starting a line of its own or sending codes to a terminal. */
const oneLine = (text: string): string =>
  text.replace(
    /[\p{Cc}\u2028\u2029]/gu,
    (code) => `\\u${code.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

// Strings are quoted for the same reason, and to tell "1" from 1.
const show = (value: unknown): unknown =>
  typeof value === 'string' ? oneLine(JSON.stringify(value)) : value

/** Prints a collapsed group. Names follow a `%s`, so that a `%` in them is not a format. */
export function print({ store, action, duration, changes, truncated }: LogRecord): void {
  console.groupCollapsed('%s', oneLine(`${store} · ${action} (${duration.toFixed(2)} ms)`))
  try {
    for (const { path, previous, next } of changes) {
      console.log('%s', `${oneLine(path) || 'state'}:`, show(previous), '→', show(next))
    }
    if (truncated) console.log('… and more')
    if (!changes.length) console.log('No value changed.')
  } finally {
    console.groupEnd()
  }
}
