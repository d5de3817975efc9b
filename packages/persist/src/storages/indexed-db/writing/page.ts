const CLOSING = ['beforeunload', 'pagehide']
// Milliseconds.
const LINGER = 250

let timer: ReturnType<typeof setTimeout> | undefined

const ignore = (): void => {}

function setPlaceholders(method: 'addEventListener' | 'removeEventListener'): void {
  for (const event of [...CLOSING, 'visibilitychange']) globalThis[method]?.(event, ignore)
}

/** Calls `listener` if the page closes, from now until `unwatchPage`. */
export function watchPage(listener: () => void): void {
  for (const event of CLOSING) globalThis.addEventListener?.(event, listener)
}

/**
 * Chromium sends a message to another process whenever one of these events gets its first listener
 * or loses its last, which takes a third of a small write's time. So between writes that follow
 * each other closely, a listener that does nothing stays.
 */
export function unwatchPage(listener: () => void): void {
  setPlaceholders('addEventListener')
  clearTimeout(timer)
  timer = setTimeout(() => setPlaceholders('removeEventListener'), LINGER)
  for (const event of CLOSING) globalThis.removeEventListener?.(event, listener)
}
