import type { FullCommit } from '@stapel/core/internal'
import { layOut, restore, type Member, type Snapshot } from './member.js'
import type { Monitor } from './monitor.js'
import type { Action } from '../wire/protocol.js'
import { append, startTimeline, toLifted, type Timeline } from '../timeline/timeline.js'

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
export function settle(session: Session): void {
  const { monitor } = session
  clearTimeout(session.timer)
  if (!monitor.hasQueue()) return
  session.timer = setTimeout(
    () => (monitor.hasQueue() ? settle(session) : showHistory(session)),
    monitor.settings.latency,
  )
}

/** Replaces the monitor's history with the remembered one. */
export function showHistory(session: Session, quietly?: boolean): void {
  const { monitor, timeline } = session
  // The monitor is about to forget whatever has been forgotten here.
  timeline.committed = timeline.base
  const lifted = toLifted(
    timeline,
    (snapshot) => monitor.sanitize(layOut(snapshot)),
    monitor.sanitizeAction,
  )
  if (quietly) monitor.init(layOut(snapshotOf(session)), lifted)
  else monitor.replace(lifted)
  settle(session)
}

/** Starts the history again from the present state. */
export function restart(session: Session): void {
  const snapshot = snapshotOf(session)
  session.timeline = startTimeline(snapshot, session.monitor.settings.maxAge)
  session.monitor.init(layOut(snapshot))
  settle(session)
}

export function join(session: Session, member: Member): void {
  const { members, timeline } = session
  const { store } = member.settings
  const hasKey = (other: Member): boolean => other.settings.store === store
  for (const other of members) if (hasKey(other)) members.delete(other)
  members.add(member)

  // The snapshots of an earlier store with this key hold actions that are bound to that store.
  const snapshots = [timeline.committed, timeline.base, ...timeline.steps.map(({ state }) => state)]
  if (!timeline.listed || snapshots.some((snapshot) => [...snapshot.keys()].some(hasKey))) {
    restart(session)
  } else {
    append(timeline, snapshotOf(session), { type: `${store}/@@INIT` })
    showHistory(session, true)
  }
}

/** Remembers a commit and, given an action, offers it to the monitor. */
export function record(
  session: Session,
  member: Member,
  commit: FullCommit<unknown>,
  action?: Action,
): void {
  const snapshot = snapshotOf(session)
  const listed = action && session.monitor.send(action, layOut(snapshot))
  // Other origins replace the whole state, which on replay would cancel every skip before them.
  const cause = commit.origin === 'program' ? { member, change: commit } : undefined
  append(session.timeline, snapshot, listed ? action : undefined, cause)
}

/** Restores the stores that are in `snapshot` and still connected. The others stay as they are. */
export function travel(session: Session, snapshot: Snapshot, control: string): void {
  session.travelling = true
  for (const [member, state] of snapshot) {
    try {
      if (session.members.has(member)) restore(member, state, `devtools/${control}`)
    } catch (error) {
      session.monitor.report('A subscriber threw while a state was being restored.', error)
    }
  }
  session.travelling = false
}
