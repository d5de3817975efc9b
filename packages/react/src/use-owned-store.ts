import {
  findChannel,
  holdEffects,
  startEffects,
  stopEffects,
  type Channel,
} from '@stapel/core/internal'
import React from 'react'
import type { ReadonlyStoreApi } from './types.js'

/** Makes a store that holds nothing outside itself until `start`, and nothing after `release`. */
function own<S extends ReadonlyStoreApi<unknown>>(create: () => S) {
  const [store, held] = holdEffects(create)
  const save = (): void => {
    for (const channel of new Set([findChannel(store), ...held])) {
      ;(channel as Channel | undefined)?.savers?.forEach((saver) => saver())
    }
  }
  const start = (): void => held.forEach(startEffects)
  const release = (): void => {
    save()
    held.forEach(stopEffects)
  }
  return { store, start, save, release }
}

/** A store that lives as long as the calling component. */
export function useOwnedStore<S extends ReadonlyStoreApi<unknown>>(create: () => S): S {
  const [{ store, start, save, release }] = React.useState(() => own(create))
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
