import { isObject } from '@stapel/core/internal'
import { adopt } from '../wire/adopt.js'
import { decode, reviverOf } from '../wire/decode.js'
import type { Action, Lifted } from '../wire/protocol.js'
import { recall } from './recall.js'
import { settle, travel, type Session } from '../connection/session.js'
import { append, startTimeline } from './timeline.js'

function check(file: unknown): asserts file is Partial<Lifted> & Pick<Lifted, 'computedStates'> {
  if (Array.isArray(file))
    throw Error(
      'The file is a list of Redux actions. Import a file exported from a store like this.',
    )
  const states = isObject(file) && file.computedStates
  if (!Array.isArray(states) || !states.length || !states.every(isObject))
    throw Error("It holds no history. If the features option is set, it needs import: 'custom'.")
  const { stagedActionIds, skippedActionIds, nextActionId, currentStateIndex } =
    file as Partial<Lifted>
  const numbers = [
    stagedActionIds ?? [],
    skippedActionIds ?? [],
    [nextActionId ?? 0, currentStateIndex ?? 0],
  ]
  if (!numbers.every((list) => Array.isArray(list) && list.every(Number.isInteger)))
    throw Error('The ids in its history are not whole numbers. Export the file again.')
}

/** Takes over a history from a file, or from before a reload. */
export function importHistory(session: Session, file: unknown): void {
  check(file)
  const { monitor } = session
  const { stagedActionIds: ids, skippedActionIds, actionsById, nextActionId } = file
  // Decoded as a whole, since a reference may lead from one state into another.
  const { computedStates } = decode(file, reviverOf(monitor.settings)) as Lifted
  const snapshots = computedStates.map(
    ({ state }) => recall(session, state, {})?.state ?? adopt(session, state),
  )
  const last = snapshots.length - 1
  const index = file.currentStateIndex ?? last
  if (!snapshots[index]) throw Error(`The history has no entry at position ${index}.`)

  const timeline = startTimeline(snapshots[0]!, monitor.settings.maxAge)
  snapshots.slice(1).forEach((snapshot, before) => {
    const id = ids?.[before + 1] ?? before + 1
    const entry = actionsById?.[id]
    const action: Action = entry?.action ?? { type: 'anonymous' }
    const row = append(timeline, snapshot, action).row!
    row.id = id
    row.timestamp = entry?.timestamp ?? row.timestamp
    row.skipped = skippedActionIds?.includes(id)
  })
  timeline.nextId = nextActionId ?? (ids?.reduce((a, b) => Math.max(a, b), last) ?? last) + 1
  if (index < last) timeline.cursor = Math.max(0, index - (last - timeline.listed))

  session.timeline = timeline
  travel(session, snapshots[index], 'import')
  monitor.replace(file as Lifted)
  settle(session)
}
