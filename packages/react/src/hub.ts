import { CHANNEL, type Carrier, type Selections, type Watched } from '@stapel/core/internal'
import type { ReadonlyStoreApi } from './types.js'

/** One selector of one component, with its last result. */
export interface Selection extends Watched {
  /** Whether `value` changed since React was last told. */
  changed: boolean
  /** Tells React to look at the value again. */
  wake: (() => void) | undefined
}

/** Stands between a store and all of its hooks, which share one listener. */
export interface Hub {
  /** The selection's value for the current state or, in a server render, the initial one. */
  read(selection: Selection, server?: boolean): unknown
  /** Wakes the selection whenever its value changes, until the returned function is called. */
  watch(selection: Selection): () => void
}

/** The version of a value that is for no state the store is in: it is compared, then replaced. */
export const OUTDATED = -1
const INITIAL = -2

function createHub(api: ReadonlyStoreApi<unknown>): Hub {
  // Not `findChannel`: a `getState` that was replaced may return something else than is tracked.
  const selections: Selections<Selection> =
    (api.getState as Carrier<unknown>)[CHANNEL]?.track?.() ?? new Set()
  let unsubscribe: () => void
  // Selections hold a number and not the state it stands for, or each would keep an old state alive.
  let version = 1
  let latest: unknown

  const advance = (): number => (Object.is(latest, (latest = api.getState())) ? version : ++version)

  // Keeping the value for as long as the state lasts is what makes a selector that returns a fresh
  // object safe: React asks twice, and takes two different answers for a change.
  const select = (selection: Selection, state: unknown, at: number): unknown => {
    if (selection.version !== at) {
      const { selector, equal, value } = selection
      const next = selector(state)
      if (!(selection.version && (equal ? equal(value, next) : Object.is(value, next)))) {
        selection.value = next
        selection.changed = true
      }
      selection.version = at
    }
    return selection.value
  }

  const notify = (): void => {
    for (const selection of selections.values(advance())) {
      try {
        select(selection, latest, version)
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
    read(selection, server) {
      const at = advance()
      const state = server ? api.getInitialState() : latest
      return select(selection, state, Object.is(state, latest) ? at : INITIAL)
    },
    watch(selection) {
      if (!selections.size) unsubscribe = api.subscribe(notify)
      selections.add(selection)
      return () => {
        selections.delete(selection)
        if (!selections.size) unsubscribe()
      }
    },
  }
}

const hubs = /* @__PURE__ */ new WeakMap<object, Hub>()

export const hubOf = (api: ReadonlyStoreApi<unknown>): Hub =>
  hubs.get(api) ?? hubs.set(api, createHub(api)).get(api)!
