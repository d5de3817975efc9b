// What the monitor may see. Everything that is sent passes through here first.
import { isObject } from '@stapel/core/internal'
import type { Action } from '../wire/protocol.js'
import type { Settings } from '../types.js'
import type { Member } from './member.js'

// The extension passes a sanitizer one argument too, whatever its types say.
const NO_INDEX = undefined as never

export const WITHHELD = '[Hidden: stateSanitizer threw]'

/**
 * `state` as the connection's sanitizer leaves it, and then those of the stores in it. A store that
 * joins a group has no say in the connection's options, but what it hides has to stay hidden.
 */
export function sanitizeState(
  connection: Settings,
  members: Iterable<Member>,
  state: unknown,
): unknown {
  const first = connection.stateSanitizer
  const applied = new Set([undefined, first])
  let shown = first ? first(state, NO_INDEX) : state
  for (const { settings } of members) {
    if (applied.has(settings.stateSanitizer)) continue
    applied.add(settings.stateSanitizer)
    try {
      shown = settings.stateSanitizer!(shown, NO_INDEX)
    } catch {
      // It need not cope with the output of another, and the rest of the group is still of use.
      shown = { ...(shown as object), [settings.store!]: WITHHELD }
    }
  }
  return shown
}

/** An action in the form that the extension would list it in, whatever a sanitizer made of it. */
function asAction(value: unknown): Action {
  if (typeof value === 'string') return { type: value }
  return isObject(value) && value.type ? (value as object as Action) : { type: 'update' }
}

export function sanitizeAction(settings: Settings, action: Action): Action {
  const { actionSanitizer, getActionType } = settings
  const shown = actionSanitizer ? asAction(actionSanitizer(action, NO_INDEX)) : action
  return getActionType ? asAction(getActionType(shown)) : shown
}
