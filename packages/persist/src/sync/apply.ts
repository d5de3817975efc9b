import { hasFields, type Fields } from '../objects.js'
import type { Persistence } from '../persistence.js'
import type { Steps } from '../steps.js'
import type { Validation } from '../types.js'
import { persistedPart } from '../write-record.js'
import { fromFields, toFields, WHOLE } from './parts.js'

function withChanges(fields: Fields, changes: Map<string, unknown>): Fields {
  const next = { ...fields, ...Object.fromEntries(changes) }
  for (const [key, value] of changes) if (value === undefined) delete next[key]
  return next
}

/** Throws the issues if the persisted state would fail its schema with `changes` in it. */
export function* validate({ draft }: Persistence, changes: Map<string, unknown>): Steps {
  const { options, state } = draft
  if (!options.schema) return
  const next = fromFields(withChanges(toFields(persistedPart(options, state)), changes))
  const { issues }: Validation = yield options.schema['~standard'].validate(next)
  if (issues) throw issues
}

/** Commits another tab's values, by top-level key. Undefined deletes a key. */
export function apply(
  { channel, draft, commit }: Persistence,
  changes: Map<string, unknown>,
): void {
  const { options } = draft
  const current = channel.state
  const before = toFields(persistedPart(options, current))
  // A custom merge is written for a whole record, so it gets one.
  let next = options.merge(fromFields(withChanges(before, changes)), current)

  if (hasFields(next) && hasFields(current) && !changes.has(WHOLE)) {
    const fields = (next = { ...next })
    for (const key of Object.keys(before)) {
      if (!(key in current)) continue
      // A merge may copy what did not change, and then every selector of it would fire.
      if (!changes.has(key)) fields[key] = current[key]
      else if (changes.get(key) === undefined) delete fields[key]
    }
  }
  commit(next, { origin: 'sync', action: 'persist/sync' })
}
