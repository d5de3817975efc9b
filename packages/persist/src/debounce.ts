import type { Options } from './types.js'

export interface Debouncer {
  /** Calls `save` now or later, as the options say. */
  schedule(options: Options): void
  /** Calls `save` now if it is waiting. */
  finish(): void
}

export function createDebouncer(save: () => void): Debouncer {
  let quiet: ReturnType<typeof setTimeout> | undefined
  let deadline: typeof quiet

  // Only while a write waits, so that a store has no listener to release. Capturing reaches the
  // document's event as well as the window's.
  const watchPage = (method: 'addEventListener' | 'removeEventListener'): void => {
    for (const type of ['pagehide', 'visibilitychange']) globalThis[method]?.(type, finish, true)
  }

  const finish = (): void => {
    if (!quiet) return
    clearTimeout(quiet)
    clearTimeout(deadline)
    quiet = deadline = undefined
    watchPage('removeEventListener')
    save()
  }

  return {
    finish,
    schedule({ debounce = 0, maxWait = debounce * 5 }) {
      // A hidden page may be closed without another event.
      if (!debounce || globalThis.document?.visibilityState === 'hidden') return save()
      clearTimeout(quiet)
      quiet = setTimeout(finish, debounce)
      if (maxWait < Infinity) deadline ??= setTimeout(finish, maxWait)
      watchPage('addEventListener')
    },
  }
}
