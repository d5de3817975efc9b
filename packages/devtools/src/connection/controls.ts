import { hasOwn, isObject } from '@stapel/core/internal'
import { dispatch } from '../dispatcher/dispatcher.js'
import { reorder, setActive, sweep, toggle } from '../timeline/edits.js'
import { importHistory } from '../timeline/import.js'
import { recall, type Address } from '../timeline/recall.js'
import { rememberedId } from '../timeline/renumbering.js'
import type { OnError } from '../timeline/replay.js'
import { current } from '../timeline/timeline.js'
import { adopt } from '../wire/adopt.js'
import { BadMessage, parseJSON } from '../wire/bad-message.js'
import { decode, reviverOf } from '../wire/decode.js'
import { report } from './monitor.js'
import { shownAction } from './send-entry.js'
import { restart, showHistory, travel, type Session } from './session.js'

function jump(session: Session, text: unknown, address: Address, control: string): void {
  if (typeof text !== 'string') throw new BadMessage('It carries no state.')
  const shown = decode(parseJSON(text), reviverOf(session.monitor.settings))
  const memory = recall(session, shown, address)
  travel(session, memory?.state ?? adopt(session, shown), control)
  const { timeline } = session
  // At the end of the list the cursor follows the end, as the monitor's does.
  timeline.cursor = memory && memory.index < timeline.listed ? memory.index : undefined
}

type Payload = Record<string, unknown>
type Control = (session: Session, payload: Payload, state: unknown) => void

/** A control that changes the history, and then puts the stores and the monitor in step with it. */
const editing =
  (
    name: string,
    edit: (session: Session, payload: Payload, onError: OnError, state: unknown) => void,
  ): Control =>
  (session, payload, state) => {
    const { monitor } = session
    const onError: OnError = ({ row }, error) => {
      const entry = row ? `"${shownAction(monitor.settings, row).type}"` : 'An unlisted change'
      report(monitor, `${entry} threw when replayed, and was passed over.`, error)
    }
    edit(session, payload, onError, state)
    travel(session, current(session.timeline), name)
    showHistory(session)
  }

const jumpToEntry: Control = (session, { actionId, index }, state) =>
  jump(session, state, { id: actionId, index }, 'jump')

const CONTROLS: Record<string, Control> = {
  JUMP_TO_ACTION: jumpToEntry,
  JUMP_TO_STATE: jumpToEntry,
  ROLLBACK(session, _payload, state) {
    jump(session, state, { index: 0 }, 'revert')
    restart(session)
  },
  RESET(session) {
    const initial = [...session.members].map((member) => [member, member.initial] as const)
    travel(session, new Map(initial), 'reset')
    restart(session)
  },
  COMMIT: restart,
  TOGGLE_ACTION: /* @__PURE__ */ editing('skip', (session, { id }, onError, state) =>
    toggle(session.timeline, rememberedId(session, id, state), onError),
  ),
  SET_ACTIONS_ACTIVE: /* @__PURE__ */ editing('skip', ({ timeline }, payload, onError) =>
    setActive(timeline, payload, onError),
  ),
  REORDER_ACTION: /* @__PURE__ */ editing('reorder', ({ timeline }, payload, onError) =>
    reorder(timeline, payload, onError),
  ),
  SWEEP(session) {
    sweep(session.timeline)
    showHistory(session)
  },
  IMPORT_STATE: (session, { nextLiftedState }) => importHistory(session, nextLiftedState),
  PAUSE_RECORDING({ monitor }, { status }) {
    const paused = status ?? !monitor.paused
    if (typeof paused !== 'boolean') throw new BadMessage('Its status is not a boolean.')
    monitor.paused = paused
  },
}

function control(session: Session, payload: unknown, state: unknown): void {
  if (!isObject(payload) || typeof payload.type !== 'string')
    throw new BadMessage('It names no control.')
  if (hasOwn(CONTROLS, payload.type)) CONTROLS[payload.type]!(session, payload, state)
}

/** Acts on a message from the monitor. Each control checks its input before it changes anything. */
export function receive(session: Session, message: unknown): void {
  const { monitor, members } = session
  if (!members.size) return
  try {
    if (!isObject(message)) throw new BadMessage('It is not an object.')
    const { type, payload, state } = message
    if (typeof type !== 'string') throw new BadMessage('It has no type.')
    if (type === 'DISPATCH') control(session, payload, state)
    else if (type === 'ACTION') dispatch(session, payload)
    else if (type === 'START' || type === 'STOP') monitor.open = type === 'START'
  } catch (error) {
    const reason = error instanceof BadMessage ? error.message : 'The console has the reason.'
    report(monitor, `A message from the monitor was ignored. ${reason}`, error)
  }
}
