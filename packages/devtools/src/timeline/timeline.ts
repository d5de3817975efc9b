import type { CommitOrigin } from '@stapel/core'
import type { Change } from '@stapel/core/internal'
import type { Member, Snapshot } from '../connection/member.js'
import type { Notice } from '../connection/send-entry.js'
import type { Action, Lifted } from '../wire/protocol.js'

// The monitor's own default is to keep everything.
const DEFAULT_MAX_AGE = 500
// Past this many, changes that the monitor does not list are folded together.
const MAX_UNLISTED = 500

/** An entry's line in the monitor. */
export interface Row extends Notice {
  id: number
  timestamp: number
  skipped?: boolean
}

/** Where an entry came from, which decides how it is replayed. */
export type Source =
  | { kind: 'update'; member: Member; change: Change }
  | { kind: 'undo' | 'redo'; member: Member }
  | { kind: 'import' | Exclude<CommitOrigin, 'program' | 'undo'> }

/** One change. Those that were filtered out or made during a pause have no row, but are replayed. */
export interface Entry {
  /** What came before and after when it was recorded. */
  before: Snapshot
  after: Snapshot
  /** What it leads to in the history as edited. */
  state: Snapshot
  /** Unless it is an update, a replay applies the difference between `before` and `after`. */
  source?: Source
  row?: Row
}

export type ListedEntry = Entry & { row: Row }

/** The real states behind the monitor's history, under the same ids. */
export interface Timeline {
  /** The state before the first entry. */
  base: Snapshot
  /** The monitor's `@@INIT`. It is older than `base` when the monitor keeps more entries. */
  committed: Snapshot
  entries: Entry[]
  /** How many entries have a row. */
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
  entries: [],
  listed: 0,
  nextId: 1,
  maxAge,
  started: Date.now(),
})

export const rowsOf = ({ entries }: Timeline): ListedEntry[] =>
  entries.filter((entry): entry is ListedEntry => !!entry.row)

/** The state that the entry at `index` starts from, in the history as edited. */
export const stateBefore = ({ entries, base }: Timeline, index: number): Snapshot =>
  entries[index - 1]?.state ?? base

const head = (timeline: Timeline): Snapshot => stateBefore(timeline, timeline.entries.length)

/** The state that the stores should be in. */
export function current(timeline: Timeline): Snapshot {
  const { cursor, base } = timeline
  return cursor === 0 ? base : (rowsOf(timeline)[(cursor ?? 0) - 1]?.state ?? head(timeline))
}

/** `@@INIT` counts towards the limit, and takes the state of the entry that drops out. */
function dropOldest(timeline: Timeline): void {
  const { entries, maxAge } = timeline
  while (timeline.listed && timeline.listed >= (maxAge || DEFAULT_MAX_AGE)) {
    const oldest = entries.shift()!
    timeline.base = oldest.state
    if (maxAge) timeline.committed = oldest.state
    if (oldest.row) timeline.listed--
  }
}

/** Adds an entry, with a row if the monitor has listed `notice`. */
export function append(
  timeline: Timeline,
  after: Snapshot,
  notice?: Notice,
  source?: Source,
): Entry {
  const { entries } = timeline
  const last = entries[entries.length - 1]
  const entry: Entry = { before: head(timeline), after, state: after, source }
  timeline.cursor = undefined
  if (notice) {
    entry.row = { ...notice, id: timeline.nextId++, timestamp: Date.now() }
    timeline.listed++
  } else if (last && !last.row && entries.length - timeline.listed >= MAX_UNLISTED) {
    entry.before = entries.pop()!.before
    entry.source = undefined
  }
  entries.push(entry)
  dropOldest(timeline)
  return entry
}

export function toLifted(
  timeline: Timeline,
  showState: (snapshot: Snapshot) => unknown,
  showAction: (notice: Notice) => Action,
): Lifted {
  const first: Row = { id: 0, action: { type: '@@INIT' }, timestamp: timeline.started }
  const listed = [{ row: first, state: timeline.base }, ...rowsOf(timeline)]
  const rows = listed.map(({ row }) => row)
  const lift = (row: Row): Lifted['actionsById'][number] => ({
    type: 'PERFORM_ACTION',
    action: row.id ? showAction(row) : row.action,
    timestamp: row.timestamp,
    stack: row.stack,
  })
  return {
    actionsById: Object.fromEntries(rows.map((row) => [row.id, lift(row)])),
    computedStates: listed.map(({ state }) => ({ state: showState(state) })),
    stagedActionIds: rows.map(({ id }) => id),
    skippedActionIds: rows.filter(({ skipped }) => skipped).map(({ id }) => id),
    currentStateIndex: Math.min(timeline.cursor ?? Infinity, rows.length - 1),
    nextActionId: timeline.nextId,
  }
}
