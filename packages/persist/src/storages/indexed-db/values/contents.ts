import type { Versions } from '@stapel/core/internal'
import { hasFields, type Fields } from '../../../objects.js'
import type { StorageValue } from '../../../types.js'
import { LONG_TEXT } from '../../layer.js'
import { pack, samePart, unpack, type Part } from './part.js'
import { settleCollections, type Merge } from './replay-rows.js'

export type Parts = Map<string, Part>

/** What a record holds besides its state. */
export interface Stamp {
  version?: number
  savedAt?: number
  /** The state has no keys, and is the one part `state`. */
  whole?: true
}

/** A record, encoded key by key. */
export interface Contents {
  stamp: Stamp
  parts: Parts
}

/** For each large key, the value last packed and what became of it. */
export type PackCache = Map<string, { value: unknown; part: Part }>

export const fieldsOf = (state: unknown): Fields => (hasFields(state) ? state : { state })

export function packRecord(
  { state, ...rest }: StorageValue<unknown>,
  cache: PackCache = new Map(),
): Contents {
  const parts: Parts = new Map()
  for (const [key, value] of Object.entries(fieldsOf(state))) {
    const cached = cache.get(key)
    const part = cached && cached.value === value ? cached.part : pack(key, value)
    cache.delete(key)
    if (!part) continue
    parts.set(key, part)
    if (part.text.length > LONG_TEXT || part.files.length) cache.set(key, { value, part })
  }
  for (const key of cache.keys()) if (!parts.has(key)) cache.delete(key)
  return { stamp: hasFields(state) ? rest : { ...rest, whole: true }, parts }
}

/** An object of those of `keys` that are in `parts`. */
export const unpackKeys = (parts: Parts, keys: Iterable<string> = parts.keys()): Fields =>
  Object.fromEntries(
    [...keys].filter((key) => parts.has(key)).map((key) => [key, unpack(key, parts.get(key)!)]),
  )

export function unpackRecord({
  stamp: { whole, ...rest },
  parts,
}: Contents): StorageValue<unknown> {
  const fields = unpackKeys(parts)
  return { state: whole ? fields.state : fields, ...rest }
}

/** Whether the parts of two records mean the same, so that they can be merged. */
export const areAlike = (a: Stamp, b: Stamp): boolean =>
  // Loosely, and with no version standing for any, as at hydration.
  (a.version ?? b.version) == (b.version ?? a.version) && a.whole === b.whole

/** The keys, of either, that are not the same in both. */
export const differingKeys = (a: Parts, b: Parts): string[] =>
  [...new Set([...a.keys(), ...b.keys()])].filter((key) => !samePart(a.get(key), b.get(key)))

/** `parts` with each of `keys` as it is in `source`, or removed. */
export function withParts(parts: Parts, keys: string[], source: Parts): Parts {
  const result = new Map(parts)
  for (const key of keys) {
    if (source.has(key)) result.set(key, source.get(key)!)
    else result.delete(key)
  }
  return result
}

/** `parts` with each of `keys` as it is in the object `fields`, or removed. */
export const withFields = (parts: Parts, keys: string[], fields: unknown): Parts =>
  withParts(parts, keys, packRecord({ state: fields }).parts)

type Sides = Versions<Parts>

/** `parts` with the result of a three-way merge of `keys`. `mergeRows` may be given parts of them. */
function mergeKeys(
  parts: Parts,
  keys: string[],
  sides: Sides,
  merge: Merge,
  mergeRows?: Merge,
): Parts {
  if (!keys.length) return parts
  const decoded = [sides.base, sides.ours, sides.theirs].map((side) => unpackKeys(side, keys))
  const [base, ours, theirs] = decoded
  const hasCollections = keys.some((key) => sides.theirs.get(key)?.collections.length)
  const isChanged = hasCollections && settleCollections(decoded, mergeRows)
  const result = merge(base, ours, theirs)
  return result === ours && !isChanged
    ? withParts(parts, keys, sides.ours)
    : withFields(parts, keys, result)
}

/** A three-way merge that decodes only the keys which both sides have changed. */
export function mergeParts(sides: Sides, merge: Merge): Parts {
  const { base, ours, theirs } = sides
  const changed = differingKeys(base, theirs)
  const contested = changed.filter((key) => !samePart(base.get(key), ours.get(key)))
  return mergeKeys(withParts(ours, changed, theirs), contested, sides, merge, merge)
}

/**
 * Asks `merge`, in one call, about every key that they have changed. That includes one which is now
 * like ours, since two tabs that each add 1 to a count end with the same.
 */
export const mergeAll = (sides: Sides, merge: Merge): Parts =>
  mergeKeys(sides.ours, differingKeys(sides.base, sides.theirs), sides, merge)
