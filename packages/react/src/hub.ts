import { CHANNEL, type Carrier, type Selections } from '@stapel/core/internal'
import type { Selection } from './selection.js'
import type { ReadonlyStoreApi } from './types.js'

/** Stands between a store and all of its hooks, which share one listener. */
export interface Hub {
  /** The selection's value for the current state. */
  read(selection: Selection): unknown
  /** Has `wake` of the selection called when its value changes, until the returned function is called. */
  follow(selection: Selection): () => void
}

/**
 * The selection's value for `state`, whose version is `at`. Keeping a value for as long as its
 * state lasts is what makes a selector that returns a fresh object safe: React asks twice, and
 * takes two different answers for a change.
 */
export function select(selection: Selection, at: number, state: unknown): unknown {
  if (selection.version !== at) {
    const { selector, equal, value } = selection
    const next = selector(state)
    const isSame = selection.version && (equal ? equal(value, next) : Object.is(value, next))
    if (!isSame && !selection.memory?.hides(selection, next, state)) {
      selection.value = next
      selection.changed = true
    }
    selection.version = at
  }
  return selection.value
}

export function createHub(api: ReadonlyStoreApi<unknown>): Hub {
  // Not `findChannel`: a `getState` that was replaced may return something else than is tracked.
  const channel = (api.getState as Carrier<unknown>)[CHANNEL]
  const selections: Selections<Selection> = channel?.slots.track?.() ?? new Set()
  let unsubscribe: () => void
  // Selections hold a number and not the state it stands for, or each would keep an old state alive.
  let version = 1
  let latest: unknown

  const advance = (): number => (Object.is(latest, (latest = api.getState())) ? version : ++version)

  const notify = (state?: unknown): void => {
    // The selectors run even if `getState` still gives the state that was read last: a handmade store
    // may have mutated it, or be passing on the change of another. Only a Stapel store that tells of
    // that very state is known to be late with the news.
    if (!channel || state !== latest) latest = {}
    for (const selection of selections.values(advance())) {
      try {
        select(selection, version, latest)
      } catch {
        // React runs it again while rendering, unless a parent removes the component first.
        selection.changed = true
      }
      if (selection.changed) {
        selection.changed = false
        selection.wake!()
      }
    }
  }

  return {
    read: (selection) => select(selection, advance(), latest),
    follow(selection) {
      if (!selections.size) unsubscribe = api.subscribe(notify)
      selections.add(selection)
      return () => {
        selections.delete(selection)
        if (!selections.size) unsubscribe()
      }
    },
  }
}
