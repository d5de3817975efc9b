import { hasFields, type Fields } from './objects.js'

/** `stored` with the functions of `current` put back, since no storage keeps them. */
export function withFunctions(stored: unknown, current: unknown): unknown {
  if (typeof current === 'function' || stored === current) return current
  // An empty default has no functions, which spares a long stored list the search.
  if (Array.isArray(stored) && Array.isArray(current) && current.length) {
    // Items may have moved. With no `id` to go by, a place counts only in a list of the same length.
    const byId = new Map(current.map((item) => [item?.id, item]))
    return stored.map((item, index) =>
      withFunctions(
        item,
        item?.id === undefined
          ? stored.length === current.length && current[index]
          : byId.get(item.id),
      ),
    )
  }
  if (stored instanceof Map && current instanceof Map && current.size) {
    return new Map([...stored].map(([key, item]) => [key, withFunctions(item, current.get(key))]))
  }
  if (current?.constructor !== Object || !(stored === undefined || hasFields(stored))) return stored
  let result = stored
  for (const key in current) {
    const value = withFunctions(stored?.[key], (current as Fields)[key])
    if (value !== stored?.[key]) result = { ...result, [key]: value }
    // An object with data in it that the record lacks was deleted, and its functions with it.
    else if (!stored) return
  }
  return result
}

/** Stored top-level keys replace current ones. A state without keys is replaced whole. */
export function defaultMerge(stored: unknown, current: unknown): unknown {
  if (!hasFields(current)) return stored === undefined ? current : stored
  const next = { ...current, ...(stored as Fields) }
  for (const key in current) next[key] = withFunctions(next[key], current[key])
  return next
}
