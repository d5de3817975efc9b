import { storeLabel } from '@stapel/core/internal'
import { page, type Action, type Connection, type Lifted } from '../wire/protocol.js'
import { plainCopy, readable } from '../wire/readable.js'
import type { Settings } from '../types.js'

/** A connection with its quirks evened out. Sending never throws. */
export interface Monitor {
  settings: Settings
  paused: boolean
  /** Whether a monitor is open, which matters with `autoPause`. */
  open: boolean
  sanitize(state: unknown): unknown
  sanitizeAction(action: Action): Action
  /** Starts the history again, from `state` or with all of `history`. */
  init(state: unknown, history?: Lifted): void
  /** Returns whether the monitor lists the entry. */
  send(action: Action, state: unknown): boolean
  /** Replaces the history with one that is sanitized already. */
  replace(history: Lifted): void
  /** Whether the extension may still be holding entries back. */
  hasQueue(): boolean
  /** Shows a problem in the monitor only. */
  notify(problem: string): string
  /** Shows a problem in the monitor and the console. */
  report(problem: string, ...cause: unknown[]): void
}

type List = string | string[] | undefined

/** The lists that the extension filters by: the store's, or else those of its settings page. */
function listsOf(settings: Settings): { allowlist?: List; denylist?: List } | undefined {
  const allowlist = settings.actionsAllowlist ?? settings.actionsWhitelist
  const denylist = settings.actionsDenylist ?? settings.actionsBlacklist
  if (allowlist || denylist) return { allowlist, denylist }
  const shared = page().devToolsOptions
  return shared?.filter && shared.filter !== 'DO_NOT_FILTER' ? shared : undefined
}

/** The extension numbers only the entries that pass its filters, and does not say which did. */
function passes(settings: Settings, action: Action, state: unknown): boolean {
  const lists = listsOf(settings)
  const [allow, deny] = [lists?.allowlist, lists?.denylist].map((list) =>
    [list ?? []].flat().join('|'),
  )
  if ((allow && !action.type.match(allow)) || (deny && action.type.match(deny))) return false
  return !settings.predicate || !!settings.predicate(state, action)
}

export function openMonitor(connection: Connection, settings: Settings): Monitor {
  const { stateSanitizer, actionSanitizer, predicate, autoPause, latency } = settings
  let lastSent = -Infinity
  let failing = false

  const attempt = (send: () => unknown): boolean => {
    try {
      const result = send()
      failing = false
      return !!result
    } catch (error) {
      // Once, and not for each of the changes that follow with the same value in them.
      if (!failing) monitor.report('A state could not be sent to the monitor.', error)
      failing = true
      return false
    }
  }
  const prepare = <T>(value: T): T => readable(value, !!settings.serialize)
  const dormant = (): boolean => !!autoPause && !monitor.open
  const initWith = (state: unknown, history: Lifted): void =>
    // Unlike the state, this argument is posted as it is.
    connection.init(prepare(state), { ...plainCopy(history), isPaused: monitor.paused })

  const monitor: Monitor = {
    settings,
    paused: false,
    open: false,
    // The extension passes a sanitizer one argument too, whatever its types say.
    sanitize: (state) => (stateSanitizer ? stateSanitizer(state, undefined as never) : state),
    sanitizeAction: (action) => (actionSanitizer?.(action, undefined as never) as Action) ?? action,

    init(state, history) {
      attempt(() => {
        // The extension sanitizes every state but this one.
        const shown = monitor.sanitize(state)
        if (history) initWith(shown, history)
        else if (monitor.paused) connection.init(prepare(shown), { isPaused: true })
        else connection.init(prepare(shown))
      })
    },

    send: (action, state) =>
      attempt(() => {
        // The extension takes an action with an `action` key for an envelope, so it gets one.
        const sent = prepare(action.action ? { ...action, action } : action)
        const shown = prepare(state)
        connection.send(sent, shown)
        if (latency) lastSent = Date.now()
        return !dormant() && passes(settings, sent, shown)
      }),

    replace(history) {
      attempt(() => {
        // `send` puts a whole history through the filters and the sanitizer as if it were one state.
        if (monitor.paused || dormant() || predicate || stateSanitizer || listsOf(settings))
          return initWith(history.computedStates[0]!.state, history)
        const { computedStates, ...rest } = history
        if (rest.isPaused) rest.isPaused = false
        connection.send(null, { ...prepare(rest), computedStates: computedStates.map(prepare) })
      })
    },

    hasQueue: () => !!latency && Date.now() - lastSent <= latency * 2,

    notify(problem) {
      const text = `[stapel/devtools] In ${storeLabel(settings.name ?? settings.store)}: ${problem}`
      connection.error?.(text)
      return text
    },
    report(problem, ...cause) {
      // A name with a percent sign would otherwise be read as a format.
      const text = monitor.notify(problem)
      console.error(cause.length ? text.replace(/%/g, '%%') : text, ...cause)
    },
  }
  return monitor
}
