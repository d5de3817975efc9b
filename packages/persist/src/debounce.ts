import type { Options } from './types.js'

/** `schedule` calls `save` now or later, as the options say. `finish` calls it now if it waits. */
export function createDebouncer(
  save: () => void,
): [schedule: (options: Options) => void, finish: () => void] {
  let quiet: ReturnType<typeof setTimeout> | undefined
  let deadline: typeof quiet

  // Only while a write waits, so that a store has no listener to release.
  const watchPage = (method: 'addEventListener' | 'removeEventListener'): void => {
    globalThis.window?.[method]?.('pagehide', finish)
    globalThis.document?.[method]?.('visibilitychange', finish)
  }

  const finish = (): void => {
    if (!quiet) return
    clearTimeout(quiet)
    clearTimeout(deadline)
    quiet = deadline = undefined
    watchPage('removeEventListener')
    save()
  }

  const schedule = ({ debounce, maxWait = debounce! * 5 }: Options): void => {
    // A hidden page may be closed without another event.
    if (!debounce || globalThis.document?.visibilityState === 'hidden') return save()
    clearTimeout(quiet)
    quiet = setTimeout(finish, debounce)
    if (isFinite(maxWait)) deadline ??= setTimeout(finish, maxWait)
    watchPage('addEventListener')
  }
  return [schedule, finish]
}
