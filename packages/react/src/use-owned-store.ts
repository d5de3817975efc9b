import { findChannel, flush, holdEffects, startEffects, stopEffects } from '@stapel/core/internal'
import React from 'react'
import type { ReadonlyStoreApi } from './types.js'

/** Makes a store that holds nothing outside itself until `start`, and nothing after `release`. */
function own<S extends ReadonlyStoreApi<unknown>>(create: () => S, peers: Peers) {
  // React renders a provider before it unmounts the one it replaces. Were that one's writes still
  // pending, this store would load the older record and later save over the newer.
  peers.forEach((save) => save())
  const [store, held] = holdEffects(create)
  // The store itself may be older than its provider, and then only its writes are the provider's.
  const saving = new Set([findChannel(store)?.lifecycle, ...held])
  const save = (isLast?: boolean): void =>
    saving.forEach((lifecycle) => lifecycle && flush(lifecycle, isLast && held.has(lifecycle)))
  const start = (): void => {
    peers.add(save)
    held.forEach(startEffects)
  }
  const release = (): void => {
    peers.delete(save)
    save(true)
    held.forEach(stopEffects)
  }
  return { store, start, save, release }
}

/** For each mounted store of one kind, the function that saves its pending writes. */
export type Peers = Set<() => void>

/** A store that lives as long as the calling component. */
export function useOwnedStore<S extends ReadonlyStoreApi<unknown>>(
  create: () => S,
  peers: Peers,
): S {
  const [{ store, start, save, release }] = React.useState(() => own(create, peers))
  const visible = React.useRef(false)

  // An insertion effect runs before any effect of the children, and ends only at a real unmount:
  // not for StrictMode's rehearsal, nor while Suspense or Activity hides the tree.
  React.useInsertionEffect(() => {
    start()
    return release
  }, [start, release])

  React.useEffect(() => {
    visible.current = true
    start()
    return () => {
      visible.current = false
      // Later, because StrictMode runs the effect again at once, and because the children's
      // cleanups are still to come and may change the store.
      void Promise.resolve().then(() => {
        if (visible.current) return
        // Before 19.2, which also brought Activity, React skips the cleanup of an insertion effect
        // in a tree that is unmounted while suspended.
        if ('Activity' in React) save()
        else release()
      })
    }
  }, [start, save, release])

  return store
}
