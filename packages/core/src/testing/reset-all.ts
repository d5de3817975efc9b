import { channelOf } from '../store/channel.js'
import { changeOwner, flush, lifecycleOf } from '../store/lifecycle.js'
import { isProduction } from '../environment.js'
import { commitReset, freshState } from '../reset/fresh-state.js'
import { liveStores } from './registry.js'
import { asWritten } from '../reset/restore.js'
import type { StoreApi } from '../types.js'

function resetForTest(store: StoreApi<unknown>): void {
  const channel = channelOf(store)
  const lifecycle = lifecycleOf(channel)
  // It was disposed of, or its provider is gone or never mounted. A reset would write defaults over what it saved.
  if (lifecycle.phase !== 'running') return
  const state = asWritten(freshState(store))
  try {
    commitReset(store, state)
  } catch (error) {
    // A store that refuses every change, as under `unstable_ssrSafe`, has nothing to undo.
    if (channel.state !== channel.initial) throw error
  }
  // Nothing of one test may reach the next, as nothing of one user may.
  changeOwner(channel)
  // A debounced write would otherwise land in the middle of the next test.
  flush(lifecycle)
}

/**
 * Gives every store fresh initial state and an empty undo history. If one throws, the others are
 * still reset.
 *
 * @example
 * afterEach(() => {
 *   resetAllStores()
 *   localStorage.clear()
 * })
 */
export function resetAllStores(): void {
  if (isProduction()) {
    throw new Error(
      '[stapel/testing] resetAllStores() finds no stores while NODE_ENV is "production". Change NODE_ENV, or call resetStore(store) for each.',
    )
  }
  const errors: unknown[] = []
  // Newest first: a store that a middleware keeps for itself is older than the one it records.
  for (const store of liveStores().reverse()) {
    try {
      resetForTest(store)
    } catch (error) {
      errors.push(error)
    }
  }
  if (errors.length) throw errors[0]
}
