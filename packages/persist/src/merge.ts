import { hasFields, type Fields } from './objects.js'

/** `stored` with the functions of `current` put back, since no storage keeps them. */
export function withFunctions(stored: unknown, current: unknown): unknown {
  if (typeof current === 'function') return current
  if (Array.isArray(stored) && Array.isArray(current)) {
    // Items may have moved, so one with an `id` takes functions only from the same `id`.
    return stored.length === current.length
      ? stored.map((item, index) =>
          item?.id === current[index]?.id ? withFunctions(item, current[index]) : item,
        )
      : stored
  }
  if (current?.constructor !== Object || !(stored === undefined || hasFields(stored))) return stored
  let result = stored
  for (const key in current) {
    const value = withFunctions(stored?.[key], (current as Fields)[key])
    if (value !== stored?.[key]) result = { ...result, [key]: value }
  }
  return result
}

/** Stored top-level keys replace current ones. A state without keys is replaced whole. */
export function defaultMerge(stored: unknown, current: unknown): unknown {
  if (!hasFields(current)) return stored === undefined ? current : stored
  const next = { ...current, ...(stored as Fields) }
  for (const key in current) {
    if (next[key] !== current[key]) next[key] = withFunctions(next[key], current[key])
  }
  return next
}
