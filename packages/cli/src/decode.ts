import { InputError } from './input-error.js'
import { position } from './text.js'

/** By byte-order mark or, as JSON starts with an ASCII character, by where the zero bytes fall. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4)
  if (/^(fffe0000|0000feff|000000..|..000000)/.test(start)) return 'UTF-32'
  if (/^(fffe|..00)/.test(start)) return 'UTF-16LE'
  if (/^(feff|00)/.test(start)) return 'UTF-16BE'
  return 'UTF-8'
}

/** The text before the first bad byte. */
function readablePart(bytes: Buffer, encoding: string): string {
  const decoder = new TextDecoder(encoding, { fatal: true })
  let text = ''
  try {
    for (const byte of bytes) text += decoder.decode(Uint8Array.of(byte), { stream: true })
  } catch {
    // The bad byte has been reached.
  }
  return text
}

/** The text of a JSON file in UTF-8 or UTF-16. A legacy code page is refused, never guessed. */
export function decode(bytes: Buffer, source: string): string {
  const encoding = encodingOf(bytes)
  if (encoding === 'UTF-32') {
    throw new InputError(`Cannot read ${source}: it is in UTF-32, or not text. Save it as UTF-8.`)
  }
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    const place = position(readablePart(bytes, encoding))
    throw new InputError(
      `Cannot read ${source}: the bytes at ${place} are not ${encoding}. Save it as UTF-8.`,
    )
  }
}
