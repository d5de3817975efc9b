import { stagesOf } from '@stapel/core/internal'
import type { Fields } from './objects.js'
import type { Persistence } from './persistence.js'
import { isSaved } from './replay.js'
import type { Options } from './types.js'

/** Follows the store, and calls `onChange` when there may be something to write. */
export function watchStore(persistence: Persistence, onChange: (options: Options) => void): void {
  // Writes may be held for the life of the page, and every remembered commit keeps a state alive.
  const MAX_EARLY = 1e4
  const { channel } = persistence

  channel.observers.add((commit) => {
    const { draft, early } = persistence
    const { state } = commit
    if (early && early.push(commit) > MAX_EARLY) {
      persistence.early = [{ ...early[0]!, state, update: state, replace: true }]
    }
    if (commit.origin !== 'time-travel') draft.state = state
    if (!isSaved(commit)) return
    draft.dirty = true
    if (!commit.meta?.quiet && !commit.cause?.meta?.quiet) onChange(draft.options)
  })

  // A commit cannot show that data was changed in place and set again. That takes the value an
  // updater returned, and the sets that commit nothing, and both pass only through here.
  stagesOf(channel).touched.push(({ previous: state, value, next, origin }) => {
    const { draft } = persistence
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
    if (
      next === state &&
      state === draft.state &&
      origin === 'program' &&
      !channel.context?.quiet
    ) {
      draft.dirty = true
      onChange(draft.options)
    }
  })
}
