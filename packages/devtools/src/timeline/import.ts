import { isObject } from '@stapel/core/internal'
import type { Snapshot } from '../connection/member.js'
import { replaceHistory } from '../connection/monitor.js'
import { repeatAfterQueue, travel, type Session } from '../connection/session.js'
import { adopt } from '../wire/adopt.js'
import { BadMessage } from '../wire/bad-message.js'
import { decode, reviverOf } from '../wire/decode.js'
import type { Lifted } from '../wire/protocol.js'
import { recall } from './recall.js'
import { append, startTimeline, type Timeline } from './timeline.js'

function check(file: unknown): asserts file is Partial<Lifted> & Pick<Lifted, 'computedStates'> {
  if (Array.isArray(file))
    throw new BadMessage(
      'The file is a list of Redux actions. Import a file exported from a store like this.',
    )
  const states = isObject(file) && file.computedStates
  if (!Array.isArray(states) || !states.length || !states.every(isObject))
    throw new BadMessage(
      "It holds no history. If the features option is set, it needs import: 'custom'.",
    )
  const { stagedActionIds, skippedActionIds, nextActionId, currentStateIndex } =
    file as Partial<Lifted>
  const numbers = [
    stagedActionIds ?? [],
    skippedActionIds ?? [],
    [nextActionId ?? 0, currentStateIndex ?? 0],
  ]
  if (!numbers.every((list) => Array.isArray(list) && list.every(Number.isInteger)))
    throw new BadMessage('The ids in its history are not whole numbers. Export the file again.')
}

/** A timeline of `snapshots`, under the ids and actions that `file` gives them. */
function timelineOf(file: Partial<Lifted>, snapshots: Snapshot[], maxAge?: number): Timeline {
  const { stagedActionIds: ids, skippedActionIds, actionsById, nextActionId } = file
  const timeline = startTimeline(snapshots[0]!, maxAge)
  snapshots.slice(1).forEach((snapshot, before) => {
    const id = ids?.[before + 1] ?? before + 1
    const { action, timestamp, stack } = actionsById?.[id] ?? {}
    const notice = { action: action ?? { type: 'anonymous' }, stack }
    const row = append(timeline, snapshot, notice, { kind: 'import' }).row!
    row.id = id
    row.timestamp = timestamp ?? row.timestamp
    row.skipped = skippedActionIds?.includes(id)
  })
  const lastId = (ids ?? []).reduce((a, b) => Math.max(a, b), snapshots.length - 1)
  timeline.nextId = nextActionId ?? lastId + 1
  return timeline
}

/** Takes over a history from a file, or from before a reload. */
export function importHistory(session: Session, file: unknown): void {
  check(file)
  const { monitor } = session
  // Decoded as a whole, since a reference may lead from one state into another.
  const { computedStates } = decode(file, reviverOf(monitor.settings)) as Lifted
  const snapshots = computedStates.map(
    ({ state }) => recall(session, state, {})?.state ?? adopt(session, state),
  )
  const last = snapshots.length - 1
  const index = file.currentStateIndex ?? last
  if (!snapshots[index]) throw new BadMessage(`The history has no entry at position ${index}.`)

  const timeline = timelineOf(file, snapshots, monitor.settings.maxAge)
  if (index < last) timeline.cursor = Math.max(0, index - (last - timeline.listed))
  session.timeline = timeline
  travel(session, snapshots[index], 'import')
  replaceHistory(monitor, () => file as Lifted)
  repeatAfterQueue(session)
}
