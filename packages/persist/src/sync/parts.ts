import { hasOwn } from '@stapel/core/internal'
import { hasFields, type Fields } from '../objects.js'
import type { Draft } from '../persistence.js'
import { packField, unpackField, type Field } from '../storages/field.js'
import { layerOf } from '../storages/layer.js'
import type { Options, StorageValue } from '../types.js'

/** The persisted state by top-level key, each encoded. Equal values are `===`. */
export type Parts = Map<string, unknown>

/** The one key of a state that has none. */
export const WHOLE = '\0'

export const toFields = (state: unknown): Fields => (hasFields(state) ? state : { [WHOLE]: state })

export const fromFields = (fields: Fields): unknown =>
  hasOwn(fields, WHOLE) ? fields[WHOLE] : fields

/** A JSON storage encodes for the other tabs too, since it may have a replacer and a reviver. */
function jsonLayer({ storage }: Options): ReturnType<typeof layerOf> | undefined {
  const layer = layerOf(storage!)
  return layer.raw !== storage && !layer.assume ? layer : undefined
}

export function toParts(
  state: unknown,
  { options, cache }: Pick<Draft, 'options' | 'cache'>,
): Parts {
  const json = jsonLayer(options)
  const fields = toFields(state)
  const parts: Parts = new Map()
  for (const [key, value] of Object.entries(fields)) {
    if (value === undefined || typeof value === 'function') continue
    parts.set(
      key,
      json ? json.stringify({ state: { [key]: value } }, cache) : packField(fields, key, cache),
    )
  }
  return parts
}

/** Undefined for a key that was deleted. */
export function fromPart(part: unknown, key: string, options: Options): unknown {
  if (part === undefined) return undefined
  const json = jsonLayer(options)
  return json
    ? (json.parse(part) as StorageValue<Fields>).state[key]
    : unpackField(part as Field, key)
}

/** The keys, of either, that are not the same in both. */
export const differing = (a: Parts, b: Parts): string[] =>
  [...new Set([...a.keys(), ...b.keys()])].filter((key) => a.get(key) !== b.get(key))
