import { DEV, isBuilding, type Channel, type FullCommit } from '@stapel/core/internal'
import { warnOfShape } from './checks.js'
import { equal } from './equal.js'
import type { Timeline } from './timeline.js'

const isUsers = ({ origin, meta }: FullCommit<unknown>): boolean =>
  origin === 'program' && !meta?.automatic

/** An observer that puts the user's changes on `timeline`, and then calls `onRecord`. */
export function createRecorder<T>(
  channel: Channel<T>,
  timeline: Timeline,
  partialize: (state: T) => unknown,
  onRecord: () => void,
): (commit: FullCommit<T>) => void {
  const recorded = new WeakSet<object>()
  let warned = false

  return (commit) => {
    // What a subscriber derives from a change goes with that change. As a step of its own, it
    // would be derived again after each undo, which would never get past it.
    const first = commit.cause ?? commit
    // What a config function sets is not the user's doing.
    if (commit.origin !== 'program' || !isUsers(first) || isBuilding(channel))
      return timeline.interrupt()
    const edit = { before: partialize(commit.previous), after: partialize(commit.state) }
    if (DEV) warned ||= warnOfShape(commit.state, edit.after, channel.name)
    if (equal(edit.before, edit.after)) return
    timeline.record(edit, recorded.has(first))
    recorded.add(first)
    onRecord()
  }
}
