import { storeLabel } from '@stapel/core/internal'
import { plainCopy, replacerOf } from '../wire/plain-copy.js'
import type { Connection, Lifted } from '../wire/protocol.js'
import { createPresenter } from '../wire/readable.js'
import type { Settings } from '../types.js'
import { listsOf, passes } from './filters.js'
import { layOut, type Snapshot } from './member.js'
import { sanitizeState, WITHHELD } from './sanitize.js'
import { sendEntry, type Line, type Notice } from './send-entry.js'

/** A connection with its quirks evened out. Sending never throws. */
export interface Monitor extends Line {
  paused: boolean
  /** Whether a monitor is open, which matters with `autoPause`. */
  open: boolean
  /** When an entry was last sent, which matters with `latency`. */
  lastSent: number
  /** Whether the last attempt to send threw. */
  failing: boolean
}

export const openMonitor = (
  connection: Connection,
  settings: Settings,
  options: Line['options'],
): Monitor => ({
  connection,
  settings,
  options,
  presenter: createPresenter(!!settings.serialize),
  paused: false,
  open: false,
  lastSent: -Infinity,
  failing: false,
})

const isDormant = ({ settings, open }: Monitor): boolean => !!settings.autoPause && !open

/** Whether the extension may still be holding entries back. */
export const hasQueue = ({ settings: { latency }, lastSent }: Monitor): boolean =>
  !!latency && Date.now() - lastSent <= latency * 2

/**
 * What the monitor may see of `snapshot` in a history. The extension gives a sanitizer neither the
 * first state nor one that is filtered out, so it need not cope with them.
 */
export function shownState({ settings }: Monitor, snapshot: Snapshot): unknown {
  try {
    return sanitizeState(settings, snapshot.keys(), layOut(snapshot))
  } catch {
    return WITHHELD
  }
}

/** Shows a problem in the monitor only. */
export function notify({ connection, settings }: Monitor, problem: string): string {
  const text = `[stapel/devtools] In ${storeLabel(settings.name ?? settings.store)}: ${problem}`
  connection.error?.(text)
  return text
}

/** Shows a problem in the monitor and the console. Its cause stays on the page. */
export function report(monitor: Monitor, problem: string, cause: unknown): void {
  // A name with a percent sign would otherwise be read as a format.
  console.error(notify(monitor, problem).replace(/%/g, '%%'), cause)
}

/** What `send` returns, or undefined if it throws. */
function attempt<R>(monitor: Monitor, send: () => R, isRetry = false): R | undefined {
  try {
    const result = send()
    monitor.failing = false
    return result
  } catch (error) {
    // It is reported once, and not for each of the changes that follow with the same value in them.
    if (monitor.failing) return undefined
    if (!isRetry) {
      // A BigInt may have been put into an object that was found plain earlier.
      monitor.presenter.forget()
      return attempt(monitor, send, true)
    }
    monitor.failing = true
    report(monitor, 'A state could not be sent to the monitor.', error)
    return undefined
  }
}

/** Offers an entry to the monitor, and returns whether it is listed. */
export const offer = (monitor: Monitor, notice: Notice, snapshot: Snapshot): boolean =>
  !!attempt(monitor, () => {
    sendEntry(monitor, notice, snapshot)
    monitor.lastSent = Date.now()
    return !isDormant(monitor) && passes(monitor.settings, notice.action, layOut(snapshot))
  })

/** Starts the monitor's history again from `snapshot`. */
export function startHistory(monitor: Monitor, snapshot: Snapshot): void {
  const { connection, presenter } = monitor
  attempt(monitor, () => {
    // The extension sanitizes every state but this one.
    const shown = presenter.state(shownState(monitor, snapshot))
    if (monitor.paused) connection.init(shown, { isPaused: true })
    else connection.init(shown)
  })
}

/** Passes a history to `init`, which posts it as it is, neither filtered nor serialised. */
function initWith({ connection, settings, presenter, paused }: Monitor, history: Lifted): void {
  const { actionsById, computedStates } = history
  const copy = <T>(value: T): T => plainCopy(presenter.value(value), replacerOf(settings))
  connection.init(presenter.value(computedStates[0]!.state), {
    ...history,
    actionsById: copy(actionsById),
    computedStates: computedStates.map(copy),
    isPaused: paused,
  })
}

/** Replaces the monitor's history with one that is sanitized already. */
export function replaceHistory(monitor: Monitor, build: () => Lifted, viaInit = false): void {
  const { connection, settings, presenter } = monitor
  // `send` puts a whole history through the filters and the sanitizer as if it were one state.
  const screened = settings.predicate ?? settings.stateSanitizer ?? listsOf(settings)
  attempt(monitor, () => {
    if (viaInit || screened || monitor.paused || isDormant(monitor))
      return initWith(monitor, build())
    const { computedStates, ...rest } = build()
    if (rest.isPaused) rest.isPaused = false
    const states = computedStates.map((computed) => presenter.value(computed))
    connection.send(null, { ...presenter.value(rest), computedStates: states })
  })
}
