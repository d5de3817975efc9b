import { DEV } from '@stapel/core/internal'
import React from 'react'

/** The part of `store.persist` that these hooks use. */
interface Persist {
  status(): 'idle' | 'loading' | 'ready' | 'error'
  ready(): Promise<void>
  onHydrate(listener: () => void): () => void
}

function checkPersisted(hook: string, store: { persist: Persist }): void {
  if (store?.persist?.status as unknown) return
  throw new TypeError(
    `[stapel] ${hook}() needs a store made with persist. Pass the store or hook itself: ${hook}(useCart).`,
  )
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
  if (DEV) checkPersisted('useHydration', store)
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

type Status = ReturnType<typeof usePersistStatus>

/** Where `store.persist` keeps its status. The persist package declares the same key. */
const STATUS: unique symbol = /* @__PURE__ */ Symbol.for('stapel.persist')

interface Reporting extends Persist {
  [STATUS]: { read(): Status; subscribe(wake: () => void): () => void }
}

const SERVER_STATUS: Status = { hydration: 'loading', saving: 'saved', error: undefined }

/**
 * Where a persisted store stands. `saving` is `error` from a failed write until one succeeds, and
 * `error` is that failure, or else the latest hydration's. Server rendering shows it as loading.
 *
 * @example
 * const { saving } = usePersistStatus(useNotes)
 * return saving === 'error' && <p>Not saved</p>
 */
export function usePersistStatus(store: { persist: Persist }): {
  hydration: 'idle' | 'loading' | 'ready' | 'error'
  saving: 'saved' | 'pending' | 'error'
  error: (Error & { code: string; cause: unknown }) | undefined
} {
  if (DEV) checkPersisted('usePersistStatus', store)
  const source = (store.persist as Reporting)[STATUS]
  const read = React.useMemo(() => {
    let last = source.read()
    return () => {
      const status = source.read()
      const isSame =
        status.hydration === last.hydration &&
        status.saving === last.saving &&
        status.error === last.error
      return isSame ? last : (last = status)
    }
  }, [source])
  return React.useSyncExternalStore(source.subscribe, read, () => SERVER_STATUS)
}
