import { encode } from '../../codec.js'

/** A 53-bit hash of the data in `value`. */
export function fingerprint(value: unknown): number {
  const text = encode([value])
  let [high, low] = [0x811c9dc5, text.length]
  for (let index = 0; index < text.length; index++) {
    high = Math.imul(high ^ text.charCodeAt(index), 0x01000193)
    low = Math.imul(low ^ (high >>> 13), 0x5bd1e995)
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0)
}
