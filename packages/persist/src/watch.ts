import type { FullCommit } from '@stapel/core/internal'
import type { Fields } from './objects.js'
import type { Persistence } from './persistence.js'
import { isSaved } from './replay.js'
import type { Options } from './types.js'

/** Set on commits made by `onError`. Saving one at once could fail and call it again, without end. */
type Quiet = { quiet?: boolean }

/** Follows the store, and calls `onChange` when there may be something to write. */
export function watchStore(persistence: Persistence, onChange: (options: Options) => void): void {
  // Writes may be held for the life of the page, and every remembered commit keeps a state alive.
  const MAX_EARLY = 1e4
  const { channel } = persistence
  const { merge } = channel

  channel.observers.add((commit: FullCommit<unknown> & Quiet) => {
    const { draft, early } = persistence
    const { state } = commit
    if (early && early.push(commit) > MAX_EARLY) {
      persistence.early = [{ ...early[0]!, state, update: state, replace: true }]
    }
    if (commit.origin !== 'time-travel') draft.state = state
    if (!isSaved(commit)) return
    draft.dirty = true
    if (!commit.quiet) onChange(draft.options)
  })

  // A commit cannot show that data was changed in place and set again. That takes the value an
  // updater returned, and the sets that commit nothing, and both pass only through here.
  channel.merge = (state, value, ...rest) => {
    const { draft } = persistence
    const next = merge(state, value, ...rest)
    let changed = false
    for (const key in value as Fields) {
      const field = (value as Fields)[key]
      const same = Object.is(field, (state as Fields)?.[key])
      if (!same) changed = true
      // A primitive counts as frozen.
      if ((same || field === draft.saved?.[key]) && !Object.isFrozen(field)) {
        draft.saved = undefined
      }
    }
    if (!changed) draft.saved = undefined
    if (next === state && state === draft.state && !channel.context) {
      draft.dirty = true
      onChange(draft.options)
    }
    return next
  }
}
