import {
  append,
  startTimeline,
  toLifted,
  type Source,
  type Timeline,
} from '../timeline/timeline.js'
import type { Lifted } from '../wire/protocol.js'
import { travelTo, type Member, type Snapshot } from './member.js'
import {
  hasQueue,
  offer,
  replaceHistory,
  report,
  shownState,
  startHistory,
  type Monitor,
} from './monitor.js'
import { shownAction, type Notice } from './send-entry.js'

/** A connection, its stores and their history. */
export interface Session {
  monitor: Monitor
  members: Set<Member>
  timeline: Timeline
  /** While a state is being restored, so that neither it nor what listeners make of it is recorded. */
  travelling?: boolean
  /** Repeats the history once the extension has sent the entries that it held back. */
  timer?: ReturnType<typeof setTimeout>
  close(): void
}

export function createSession(monitor: Monitor, disconnect: () => void): Session {
  const session: Session = {
    monitor,
    members: new Set(),
    timeline: startTimeline(new Map()),
    close() {
      clearTimeout(session.timer)
      disconnect()
    },
  }
  return session
}

export const snapshotOf = ({ members }: Session): Snapshot =>
  new Map([...members].map((member) => [member, member.state]))

/** With `latency`, entries that were queued before the history changed arrive after it. */
export function repeatAfterQueue(session: Session): void {
  const { monitor } = session
  clearTimeout(session.timer)
  if (!hasQueue(monitor)) return
  session.timer = setTimeout(
    () => (hasQueue(monitor) ? repeatAfterQueue(session) : showHistory(session)),
    monitor.settings.latency,
  )
}

/** Replaces the monitor's history with the remembered one. */
export function showHistory(session: Session, viaInit?: boolean): void {
  const { monitor, timeline } = session
  // The monitor is about to forget whatever has been forgotten here.
  timeline.committed = timeline.base
  const build = (): Lifted =>
    toLifted(
      timeline,
      (snapshot) => shownState(monitor, snapshot),
      (notice) => shownAction(monitor.settings, notice),
    )
  replaceHistory(monitor, build, viaInit)
  repeatAfterQueue(session)
}

/** Starts the history again from the present state. */
export function restart(session: Session): void {
  const snapshot = snapshotOf(session)
  session.timeline = startTimeline(snapshot, session.monitor.settings.maxAge)
  startHistory(session.monitor, snapshot)
  repeatAfterQueue(session)
}

export function join(session: Session, member: Member): void {
  const { members, timeline } = session
  const { store } = member.settings
  const hasKey = (other: Member): boolean => other.settings.store === store
  for (const other of members) if (hasKey(other)) members.delete(other)
  members.add(member)

  // The snapshots of an earlier store with this key hold actions that are bound to that store.
  const snapshots = [
    timeline.committed,
    timeline.base,
    ...timeline.entries.map(({ state }) => state),
  ]
  if (!timeline.listed || snapshots.some((snapshot) => [...snapshot.keys()].some(hasKey))) {
    restart(session)
  } else {
    append(timeline, snapshotOf(session), { action: { type: `${store}/@@INIT` } })
    showHistory(session, true)
  }
}

/** Remembers the present state and, given a notice, offers it to the monitor. */
export function record(session: Session, source: Source, notice?: Notice): void {
  const snapshot = snapshotOf(session)
  const listed = notice && offer(session.monitor, notice, snapshot)
  append(session.timeline, snapshot, listed ? notice : undefined, source)
}

/** Restores the stores that are in `snapshot` and still connected. The others stay as they are. */
export function travel(session: Session, snapshot: Snapshot, control: string): void {
  session.travelling = true
  for (const [member, state] of snapshot) {
    try {
      if (session.members.has(member)) travelTo(member, state, `devtools/${control}`)
    } catch (error) {
      report(session.monitor, 'A subscriber threw while a state was being restored.', error)
    }
  }
  session.travelling = false
}
