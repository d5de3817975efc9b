import { shallow, type ExtractState } from '@stapel/core'
import { checkStore, isPlainObject, markPlain, DEV, type LooseSet } from '@stapel/core/internal'
import React from 'react'

type Props = Record<string, unknown>

// An array or object written inline is new at each render. Were that a change, a component that
// also reads it from the store would render without end.
const unchanged = (a: unknown, b: unknown): boolean =>
  Array.isArray(a) || isPlainObject(a) ? shallow(a, b) : Object.is(a, b)

/**
 * Copies `props` into the store on mount, and each one again when it changes, before the browser
 * paints. A prop that is `undefined` from the start leaves the store's value alone.
 *
 * @example
 * useSyncProps(Editor.useStoreApi(), { readOnly, onSave })
 */
export function useSyncProps<S extends { getState: () => unknown; setState: unknown }>(
  store: S,
  props: Partial<ExtractState<S>>,
): void
export function useSyncProps(
  store: { getState: () => unknown; setState: unknown },
  props: Props,
): void {
  if (DEV) checkStore('useSyncProps', store)
  const synced = React.useRef({ store, props: {} as Props })
  // React 18 warns of a layout effect on the server, where neither kind runs.
  const useCommitEffect = typeof window === 'undefined' ? React.useEffect : React.useLayoutEffect

  useCommitEffect(() => {
    const before = synced.current.store === store ? synced.current.props : {}
    synced.current = { store, props }
    const changed = Object.keys({ ...before, ...props }).filter(
      (key) => !unchanged(before[key], props[key]),
    )
    if (!changed.length) return
    const update = (state: Props): Props =>
      changed.every((key) => Object.is(state[key], props[key]))
        ? state
        : Object.fromEntries(changed.map((key) => [key, props[key]]))
    ;(store.setState as LooseSet)(markPlain(update), false, 'props/sync')
  })
}
