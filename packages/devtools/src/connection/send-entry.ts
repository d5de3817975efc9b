import type { Action, Connection } from '../wire/protocol.js'
import type { Presenter } from '../wire/readable.js'
import type { Settings } from '../types.js'
import { layOut, type Member, type Snapshot } from './member.js'
import { sanitizeAction, sanitizeState } from './sanitize.js'

/** The line to the extension. */
export interface Line {
  connection: Connection
  /** The user's options. */
  settings: Settings
  /** The object that `connect` was given. The extension keeps it, and reads it at each `send`. */
  options: Record<string, unknown>
  presenter: Presenter
}

/** A change as it is offered to the monitor. */
export interface Notice {
  action: Action
  /** The store that made it. */
  member?: Member
  /** Its call stack, if `trace` is true. */
  stack?: string
}

/** The action of `notice` as the connection's sanitizer leaves it, and then that of its store. */
export function shownAction(settings: Settings, { action, member }: Notice): Action {
  const shown = sanitizeAction(settings, action)
  const actionSanitizer = member?.settings.actionSanitizer
  if (actionSanitizer === settings.actionSanitizer) return shown
  return sanitizeAction({ actionSanitizer }, shown)
}

/** The extension takes an action with an `action` key for an envelope, so such an action gets one. */
const enveloped = (action: Action): Action =>
  action.action ? { type: action.type, action, timestamp: Date.now() } : action

/** Runs `send` with some options replaced, so that `connect` itself gets the user's unchanged. */
function withOptions({ options }: Line, replaced: object, send: () => void): void {
  const own = { ...options }
  Object.assign(options, replaced)
  try {
    send()
  } finally {
    for (const key of Object.keys(replaced)) delete options[key]
    Object.assign(options, own)
  }
}

/**
 * Sends one entry. Where the user's code is to see it first, the extension gets the real state and
 * action, and they are made readable as part of its call of the sanitizers. So those and the predicate
 * see no stand-in, and what they hide is never looked at.
 */
export function sendEntry(line: Line, notice: Notice, snapshot: Snapshot): void {
  const { connection, settings, presenter } = line
  const state = layOut(snapshot)
  const showState = (): unknown => presenter.state(sanitizeState(settings, snapshot.keys(), state))
  const showAction = (): Action => enveloped(presenter.value(shownAction(settings, notice)))

  const { predicate, stateSanitizer, actionSanitizer, getActionType } = settings
  const screensState = predicate ?? stateSanitizer
  const screensAction =
    predicate ?? actionSanitizer ?? getActionType ?? notice.member?.settings.actionSanitizer
  const replaced = {
    ...(screensState && { stateSanitizer: showState }),
    ...(screensAction && { actionSanitizer: showAction, getActionType: undefined }),
    ...(notice.stack !== undefined && { trace: () => notice.stack }),
  }
  withOptions(line, replaced, () =>
    connection.send(
      screensAction ? notice.action : showAction(),
      screensState ? state : showState(),
    ),
  )
}
