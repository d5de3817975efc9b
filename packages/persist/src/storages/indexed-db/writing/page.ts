import { listenTo } from '../../../listen.js'

const EVENTS = ['beforeunload', 'pagehide', 'visibilitychange']
// Milliseconds.
const LINGER = 250

const watchers = /* @__PURE__ */ new Set<() => void>()
let isListening = false

function onEvent({ type }: Event): void {
  if (type !== 'visibilitychange') watchers.forEach((watcher) => watcher())
}

function listen(isOn: boolean): void {
  isListening = isOn
  for (const event of EVENTS) listenTo(globalThis, event, onEvent, isOn)
}

/**
 * Calls `watcher` if the page closes, from now until `unwatchPage`. Chromium sends a message to
 * another process whenever one of these events gets its first listener or loses its last, which
 * takes a third of a small write's time. So the listener stays for the writes that follow closely.
 */
export function watchPage(watcher: () => void): void {
  watchers.add(watcher)
  if (isListening) return
  listen(true)
  const stopIfIdle = (): unknown => (watchers.size ? setTimeout(stopIfIdle, LINGER) : listen(false))
  stopIfIdle()
}

export const unwatchPage = (watcher: () => void): unknown => watchers.delete(watcher)
