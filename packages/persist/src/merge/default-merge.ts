import { hasFields, type Fields } from '../objects.js'
import { withCode } from './with-code.js'

/** Stored top-level keys replace current ones. A state without keys is replaced whole. */
export function defaultMerge(stored: unknown, current: unknown): unknown {
  if (!hasFields(current)) return stored === undefined ? current : withCode(stored, current)
  const next = { ...current, ...(stored as Fields) }
  for (const key in current) next[key] = withCode(next[key], current[key])
  return next
}

/** Whether `merge` is one of ours, which put each stored key in the state under its own name. */
export const isBuiltIn = (merge: object): boolean => merge === defaultMerge || 'replays' in merge
