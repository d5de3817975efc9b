import { CHANNEL, type Carrier, type Selections, type Watched } from '@stapel/core/internal'
import type { ReadonlyStoreApi } from './types.js'

/** One selector of one component, with its last result and what `useSyncExternalStore` asks for. */
export interface Selection extends Watched {
  /** Whether `value` changed since React was last told. */
  changed: boolean
  /** Tells React to look at the value again. */
  wake: (() => void) | undefined
  api: ReadonlyStoreApi<unknown>
  subscribe(wake: () => void): () => void
  /** The value for the current state. */
  get(): unknown
  /** The value for the initial state, in a server render. */
  initial(): unknown
}

/** Makes a selection to succeed the one in `committed`, and puts it there once React commits it. */
type Hub = (
  committed: { current: Selection | undefined },
  selector: Selection['selector'],
  equal: Selection['equal'],
) => Selection

/** Stands between a store and all of its hooks, which share one listener. */
function createHub(api: ReadonlyStoreApi<unknown>): Hub {
  // Versions for values that are not of the current state. A bundler inlines them only from here.
  const OUTDATED = -1
  const INITIAL = -2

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
  const select = (selection: Selection, at: number, state: unknown): unknown => {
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

  return (committed, selector, equal) => {
    const selection: Selection = {
      selector,
      equal,
      // Inherited, so that an equal result keeps its identity under an inline selector.
      value: committed.current?.value,
      version: committed.current ? OUTDATED : 0,
      changed: false,
      wake: undefined,
      api,
      // React subscribes only once a render is committed, so a discarded one leaves no trace.
      subscribe: (wake) => {
        committed.current = selection
        selection.wake = wake
        selection.changed = false
        if (!selections.size) unsubscribe = api.subscribe(notify)
        selections.add(selection)
        return () => {
          selections.delete(selection)
          if (!selections.size) unsubscribe()
        }
      },
      get: () => select(selection, advance(), latest),
      initial: () =>
        Object.is(api.getInitialState(), api.getState())
          ? select(selection, advance(), latest)
          : select(selection, INITIAL, api.getInitialState()),
    }
    return selection
  }
}

const hubs = /* @__PURE__ */ new WeakMap<object, Hub>()

export const hubOf = (api: ReadonlyStoreApi<unknown>): Hub =>
  hubs.get(api) ?? hubs.set(api, createHub(api)).get(api)!
