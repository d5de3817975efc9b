import {
  isObject,
  nextState,
  replay,
  withContext,
  type Channel,
  type Context,
  type FullCommit,
} from '@stapel/core/internal'
import { changedKeys, hasFields, type Fields } from './objects.js'

/** Whether a commit is the user's own doing. The rest came from a storage or from DevTools. */
export const isSaved = (commit: FullCommit<unknown>): boolean =>
  commit.origin === 'program' || commit.origin === 'undo'

// At any depth, because a slice replays its updates on its own part of the state.
const holds = (tree: unknown, key: string): boolean =>
  hasFields(tree) && (key in tree || Object.values(tree).some((child) => holds(child, key)))

/**
 * What `state`, which has `stored` merged in, becomes under the commits made before hydration.
 * Adds to `conflicts` each key at which a change was dropped, and what any updater threw.
 */
export function replayEarly(
  channel: Channel,
  early: FullCommit<unknown>[],
  state: unknown,
  stored: unknown,
  conflicts: unknown[],
): unknown {
  /** A plain value was chosen without sight of the stored one, so it may replace only a primitive. */
  const choose = (kept: unknown, value: unknown, previous: unknown, key: string): unknown => {
    if (Object.is(value, previous)) return kept
    if (!isObject(kept) || kept === previous) return value
    conflicts.push(key)
    return kept
  }

  const screen: Context['screen'] = (current, { update, previous, replace }) => {
    if (!hasFields(current) || !hasFields(update)) return choose(current, update, previous, 'state')
    const allowed = { ...update }
    for (const key in replace ? current : update) {
      if (holds(stored, key)) {
        allowed[key] = choose(current[key], update[key], (previous as Fields)?.[key], key)
      }
    }
    return allowed
  }
  // Through the channel, which gives the updaters the getters of `computed`.
  state = withContext(channel, { origin: 'hydration' }, () =>
    nextState(channel, early[0]!.previous, state, true),
  )
  for (const commit of early) {
    try {
      if (isSaved(commit))
        state = withContext(channel, { screen }, () => replay(channel, state, commit))
      else {
        // Another persist on this store has hydrated. Its keys are its own business.
        for (const key of changedKeys(commit.previous as Fields, commit.state as Fields)) {
          if (!(key in (stored as Fields))) {
            state = nextState(channel, state, { [key]: (commit.state as Fields)[key] })
          }
        }
      }
    } catch (error) {
      conflicts.push(error)
    }
  }
  return state
}
