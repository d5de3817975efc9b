import { hasOwn, isPlainObject } from '@stapel/core/internal'
import { defaultMerge } from './default-merge.js'
import { withCode } from './with-code.js'

function mergeNested(stored: unknown, current: unknown): unknown {
  if (!isPlainObject(stored) || !isPlainObject(current)) return withCode(stored, current)
  const merged = Object.keys(stored).map((key) => [
    key,
    hasOwn(current, key) ? mergeNested(stored[key], current[key]) : stored[key],
  ])
  // Unlike assignment, these treat a `__proto__` key as data.
  return { ...current, ...Object.fromEntries(merged) }
}

/**
 * A `merge` that fills in defaults at every depth, so that a nested key added in a new release gets
 * its default. Arrays, Maps and Sets are taken as stored. A default that the user deleted comes back.
 *
 * @example
 * persist(config, { name: 'settings', merge: deepMerge })
 */
export const deepMerge: <State>(persistedState: unknown, currentState: State) => State =
  /* @__PURE__ */ Object.assign(
    <State>(stored: unknown, current: State): State =>
      (isPlainObject(stored) && isPlainObject(current) ? mergeNested : defaultMerge)(
        stored,
        current,
      ) as State,
    // Early updates are replayed, as under the default merge.
    { replays: true },
  )
