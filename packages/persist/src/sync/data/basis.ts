import { ABSENT, childAt, isCollection, keysOf, shapeOf } from '@stapel/core/internal'
import { encode } from '../../codec.js'
import type { Patch } from './patch.js'

/** A 53-bit hash of the data in `value`. */
export function fingerprint(value: unknown): number {
  return hash(encode([value]))
}

function hash(text: string): number {
  let [high, low] = [0x811c9dc5, text.length]
  for (let index = 0; index < text.length; index++) {
    high = Math.imul(high ^ text.charCodeAt(index), 0x01000193)
    low = Math.imul(low ^ (high >>> 13), 0x5bd1e995)
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0)
}

/** What a patch was made from, as far as it matters to that patch. */
export interface Basis {
  /** Equal for any snapshot that the patch fits. */
  print: number
  /** About how many bytes a snapshot stops sharing with the next one through this patch. */
  weight: number
}

export function basisOf(before: unknown, whole: Patch | undefined): Basis {
  const SLOT_BYTES = 8
  const prints: unknown[] = []
  let weight = 0

  function visit(value: unknown, patch?: Patch): void {
    if (patch && 'changed' in patch && shapeOf(value)) {
      const container = value as object
      prints.push(shapeOf(value))
      if (!isCollection(value)) weight += keysOf(container).length * SLOT_BYTES
      for (const key of patch.removed) visit(childAt(container, key))
      for (const [key, change] of patch.changed) visit(childAt(container, key), change)
    } else if (value === ABSENT) prints.push(0)
    else {
      const text = encode([value])
      prints.push(hash(text))
      const isList = patch && 'runs' in patch && Array.isArray(value)
      weight += isList ? value.length * SLOT_BYTES : text.length
    }
  }

  if (whole) visit(before, whole)
  return { print: hash(prints.join()), weight }
}
