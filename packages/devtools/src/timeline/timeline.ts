import type { Change } from '@stapel/core/internal'
import type { Member, Snapshot } from '../connection/member.js'
import type { Action, Lifted } from '../wire/protocol.js'

// The monitor's own default is to keep everything.
const DEFAULT_MAX_AGE = 500
// Past this many, changes that the monitor does not list are folded together.
const MAX_UNLISTED = 500

/** A step's line in the monitor. */
export interface Row {
  id: number
  action: Action
  timestamp: number
  skipped?: boolean
}

/** One change. Those that were filtered out or made during a pause have no row, but are replayed. */
export interface Step {
  /** What came before and after when it was recorded. */
  before: Snapshot
  after: Snapshot
  /** What it leads to in the history as edited. */
  state: Snapshot
  /** Without one, a replay applies the difference between `before` and `after`. */
  cause?: { member: Member; change: Change }
  row?: Row
}

/** The real states behind the monitor's history, under the same ids. */
export interface Timeline {
  /** The state before the first step. */
  base: Snapshot
  /** The monitor's `@@INIT`. It is older than `base` when the monitor keeps more steps. */
  committed: Snapshot
  steps: Step[]
  /** How many steps have a row. */
  listed: number
  nextId: number
  /** The position in the monitor's list that was jumped to, until the next change. */
  cursor?: number
  maxAge?: number
  started: number
}

export const startTimeline = (base: Snapshot, maxAge?: number): Timeline => ({
  base,
  committed: base,
  steps: [],
  listed: 0,
  nextId: 1,
  maxAge,
  started: Date.now(),
})

export const rowsOf = ({ steps }: Timeline): (Step & { row: Row })[] =>
  steps.filter((step): step is Step & { row: Row } => !!step.row)

const head = ({ steps, base }: Timeline): Snapshot => steps[steps.length - 1]?.state ?? base

/** The state that the stores should be in. */
export function current(timeline: Timeline): Snapshot {
  const { cursor, base } = timeline
  return cursor === 0 ? base : (rowsOf(timeline)[(cursor ?? 0) - 1]?.state ?? head(timeline))
}

export function append(
  timeline: Timeline,
  after: Snapshot,
  action?: Action,
  cause?: Step['cause'],
): Step {
  const { steps, maxAge } = timeline
  const last = steps[steps.length - 1]
  const step: Step = { before: head(timeline), after, state: after, cause }
  timeline.cursor = undefined
  if (action) {
    step.row = { id: timeline.nextId++, action, timestamp: Date.now() }
    timeline.listed++
  } else if (last && !last.row && steps.length - timeline.listed >= MAX_UNLISTED) {
    step.before = steps.pop()!.before
    step.cause = undefined
  }
  steps.push(step)

  // `@@INIT` counts towards the limit, and takes the state of the entry that drops out.
  while (timeline.listed && timeline.listed >= (maxAge || DEFAULT_MAX_AGE)) {
    const oldest = steps.shift()!
    timeline.base = oldest.state
    if (maxAge) timeline.committed = oldest.state
    if (oldest.row) timeline.listed--
  }
  return step
}

export function toLifted(
  timeline: Timeline,
  showState: (snapshot: Snapshot) => unknown,
  showAction: (action: Action) => Action,
): Lifted {
  const first: Row = { id: 0, action: { type: '@@INIT' }, timestamp: timeline.started }
  const entries = [{ row: first, state: timeline.base }, ...rowsOf(timeline)]
  const rows = entries.map(({ row }) => row)
  return {
    actionsById: Object.fromEntries(
      rows.map(({ id, action, timestamp }) => [
        id,
        { type: 'PERFORM_ACTION', action: id ? showAction(action) : action, timestamp },
      ]),
    ),
    computedStates: entries.map(({ state }) => ({ state: showState(state) })),
    stagedActionIds: rows.map(({ id }) => id),
    skippedActionIds: rows.filter(({ skipped }) => skipped).map(({ id }) => id),
    currentStateIndex: Math.min(timeline.cursor ?? Infinity, rows.length - 1),
    nextActionId: timeline.nextId,
  }
}
