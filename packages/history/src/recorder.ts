import { DEV, equal, isBuilding, type Channel, type FullCommit } from '@stapel/core/internal'
import { warnOfShape } from './checks.js'
import type { Records } from './history.js'
import { viewOf } from './take-back.js'

/** A stretch of a commit that is all the user's doing, or none of it. */
interface Run {
  previous: unknown
  state: unknown
  automatic: boolean
}

/** The state of `channel` within that of the whole store. */
const ownPart = ({ mount }: Channel, root: unknown): unknown =>
  mount ? (ownPart(mount.parent, root) as Record<string, unknown> | undefined)?.[mount.key] : root

/** A batch is one commit, but may hold changes that are no step among those that are. */
function runsOf(
  channel: Channel,
  { previous, state, meta, parts = [] }: FullCommit<unknown>,
): Run[] {
  const runs: Run[] = [{ previous, state, automatic: !!meta?.automatic }]
  for (const part of parts) {
    const last = runs[runs.length - 1]!
    if (last.automatic === !!part.meta?.automatic) continue
    last.state = ownPart(channel, part.previous)
    runs.push({ previous: last.state, state, automatic: !last.automatic })
  }
  return runs
}

/** Whether all that a commit holds is the app's own doing and not the user's. */
const isAutomatic = (commit: FullCommit<unknown>): boolean =>
  (commit.parts ?? [commit]).every((part) => part.meta?.automatic)

/** An observer that puts the user's changes on the timeline, and then calls `onRecord`. */
export function createRecorder(
  channel: Channel,
  records: Records,
  onRecord: () => void,
): (commit: FullCommit<unknown>) => void {
  const { timeline, pick } = records
  const recorded = new WeakSet<object>()
  let warned = false

  function record({ previous, state }: Run, first: FullCommit<unknown>): void {
    const edit = {
      before: viewOf(previous, pick),
      after: pick(state),
      foreignCount: records.foreign.count,
    }
    if (DEV) warned ||= warnOfShape(state, edit.after, channel.name)
    if (equal(edit.before.picked, edit.after)) return
    timeline.record(edit, recorded.has(first))
    recorded.add(first)
    onRecord()
  }

  function skip({ origin, previous, state }: FullCommit<unknown>): void {
    timeline.interrupt()
    const hasSteps = timeline.past.length + timeline.future.length > 0
    if (hasSteps && origin !== 'program' && origin !== 'undo')
      records.foreign.add({ before: pick(previous), after: pick(state) })
  }

  return (commit) => {
    // What a subscriber derives from a change goes with that change. As a step of its own, it
    // would be derived again after each undo, which would never get past it.
    const first = commit.cause ?? commit
    const isUsers = commit.origin === 'program' && first.origin === 'program' && !isAutomatic(first)
    // What a config function sets is not the user's doing.
    if (!isUsers || isBuilding(channel)) return skip(commit)
    for (const run of runsOf(channel, commit)) {
      if (run.automatic) timeline.interrupt()
      else record(run, first)
    }
  }
}
