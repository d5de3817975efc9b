import { DEV } from '@stapel/core/internal'
import React from 'react'

/** The part of `store.persist` that these hooks use. */
interface Persist {
  status(): 'idle' | 'loading' | 'ready' | 'error'
  ready(): Promise<void>
  onHydrate(listener: () => void): () => void
}

const isSettled = (persist: Persist): boolean =>
  persist.status() === 'ready' || persist.status() === 'error'

// The server and the render that hydrates its HTML both show the initial state.
const onServer = (): boolean => false

function watch(persist: Persist, wake: () => void): () => void {
  let watching = true
  const follow = (): void => {
    wake()
    persist.ready().then(() => watching && wake())
  }
  if (!isSettled(persist)) follow()
  const stop = persist.onHydrate(follow)
  return () => {
    watching = false
    stop()
  }
}

/**
 * Whether a persisted store has finished loading. True after a failure too, so that a loading
 * screen never stays up; `persist.status()` tells the two apart. False in server rendering.
 *
 * @example
 * if (!useHydration(useCart)) return <Spinner />
 */
export function useHydration(store: { persist: Persist }): boolean {
  if (DEV && !store?.persist?.status) {
    throw new TypeError(
      '[stapel] useHydration() needs a store made with persist. Pass the store or hook itself: useHydration(useCart).',
    )
  }
  const { persist } = store
  const subscribe = React.useCallback((wake: () => void) => watch(persist, wake), [persist])
  return React.useSyncExternalStore(subscribe, () => isSettled(persist), onServer)
}

/**
 * Suspends the component until a persisted store has finished loading, or failed to. It does not
 * suspend on the server, which renders the initial state. Make the store outside the boundary.
 *
 * @example
 * useSuspenseHydration(useNotes)
 * const notes = useNotes((state) => state.notes)
 */
export function useSuspenseHydration(store: { persist: Persist }): void {
  useHydration(store)
  if (typeof window !== 'undefined' && !isSettled(store.persist)) throw store.persist.ready()
}
