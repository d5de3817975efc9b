import { isObject } from '@stapel/core/internal'
import { adopt } from '../wire/adopt.js'
import { decode, reviverOf } from '../wire/decode.js'
import { dispatch } from '../dispatcher/dispatcher.js'
import { reorder, setActive, sweep, toggle } from '../timeline/edits.js'
import { importHistory } from '../timeline/import.js'
import { recall, type Address } from '../timeline/recall.js'
import { rememberedId } from '../timeline/renumbering.js'
import { restart, showHistory, travel, type Session } from './session.js'
import { current, type Step } from '../timeline/timeline.js'

function jump(session: Session, text: unknown, address: Address, control: string): void {
  if (typeof text !== 'string') throw Error('It carries no state.')
  const shown = decode(JSON.parse(text), reviverOf(session.monitor.settings))
  const memory = recall(session, shown, address)
  travel(session, memory?.state ?? adopt(session, shown), control)
  const { timeline } = session
  // At the end of the list the cursor follows the end, as the monitor's does.
  timeline.cursor = memory && memory.index < timeline.listed ? memory.index : undefined
}

function control(session: Session, payload: unknown, state: unknown): void {
  if (!isObject(payload) || typeof payload.type !== 'string') throw Error('It names no control.')
  const { monitor, timeline, members } = session
  const onError = ({ row }: Step, error: unknown): void =>
    monitor.report(
      `${row ? `"${row.action.type}"` : 'An unlisted change'} threw when replayed, and was passed over.`,
      error,
    )
  const showEdit = (name: string): void => {
    travel(session, current(timeline), name)
    showHistory(session)
  }

  switch (payload.type) {
    case 'JUMP_TO_ACTION':
    case 'JUMP_TO_STATE':
      return jump(session, state, { id: payload.actionId, index: payload.index }, 'jump')
    case 'ROLLBACK':
      jump(session, state, { index: 0 }, 'revert')
      return restart(session)
    case 'RESET':
      travel(session, new Map([...members].map((member) => [member, member.initial])), 'reset')
      return restart(session)
    case 'COMMIT':
      return restart(session)
    case 'TOGGLE_ACTION':
      toggle(timeline, rememberedId(session, payload.id, state), onError)
      return showEdit('skip')
    case 'SET_ACTIONS_ACTIVE':
      setActive(timeline, payload, onError)
      return showEdit('skip')
    case 'REORDER_ACTION':
      reorder(timeline, payload, onError)
      return showEdit('reorder')
    case 'SWEEP':
      sweep(timeline)
      return showHistory(session)
    case 'IMPORT_STATE':
      return importHistory(session, payload.nextLiftedState)
    case 'PAUSE_RECORDING':
      if (typeof (payload.status ?? false) !== 'boolean')
        throw Error('Its status is not a boolean.')
      monitor.paused = !!(payload.status ?? !monitor.paused)
  }
}

/** Acts on a message from the monitor. Each control checks its input before it changes anything. */
export function receive(session: Session, message: unknown): void {
  const { monitor, members } = session
  if (!members.size) return
  try {
    if (!isObject(message)) throw Error('It is not an object.')
    const { type, payload, state } = message
    if (typeof type !== 'string') throw Error('It has no type.')
    if (type === 'DISPATCH') control(session, payload, state)
    else if (type === 'ACTION') dispatch(session, payload)
    else if (type === 'START' || type === 'STOP') monitor.open = type === 'START'
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error)
    monitor.report(`A message from the monitor was ignored. ${reason}`, error)
  }
}
