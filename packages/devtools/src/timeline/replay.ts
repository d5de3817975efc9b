// What the entries lead to once one before them has been skipped or moved.
import {
  ABSENT,
  createComparer,
  idOf,
  isPlainObject,
  mergeThreeWay,
  rerun,
  type Conflict,
} from '@stapel/core/internal'
import type { Member, Snapshot } from '../connection/member.js'
import { resembles } from '../wire/resembles.js'
import { createRetracer, type Difference } from './retrace.js'
import { stateBefore, type Entry, type Timeline } from './timeline.js'

export type OnError = (entry: Entry, error: unknown) => void

/** The entry has the last word, as a `set` has, except that an edit does not bring back its object. */
function preferEntry({ base, ours, theirs }: Conflict): unknown {
  const isEdit = isPlainObject(base) && isPlainObject(theirs) && idOf(base) === idOf(theirs)
  return isEdit && ours === ABSENT ? ABSENT : theirs
}

/** Each imported state has class instances of its own, so there a new one need not be a change. */
const preferImported = (conflict: Conflict): unknown =>
  resembles(conflict.base, conflict.theirs) ? conflict.ours : preferEntry(conflict)

/** `state` with a change that was recorded in this page, and so shares the parts that it left alone. */
const applyDifference = (state: unknown, { before, after }: Difference): unknown =>
  mergeThreeWay(before, state, after, preferEntry, { ...createComparer(), sharesParts: true })

function replayEntry(from: Snapshot, entry: Entry, retraced?: Difference): Snapshot {
  const { source } = entry
  const replayed = (member: Member): unknown => {
    const state = from.get(member)
    const [before, after] = [entry.before.get(member), entry.after.get(member)]
    if (!from.has(member)) return after
    if (source && 'member' in source && source.member !== member)
      return Object.is(state, before) ? after : state
    if (retraced) return applyDifference(state, retraced)
    // The same start has the same end, even if the updater reads a clock or makes an id.
    if (Object.is(state, before)) return after
    if (source?.kind === 'update') return rerun(member.channel, state, source.change)
    if (source?.kind === 'import') return mergeThreeWay(before, state, after, preferImported)
    return applyDifference(state, { before, after })
  }
  return new Map([...entry.after.keys()].map((member) => [member, replayed(member)]))
}

/** Works out the states from the entry at `start` on. An entry that throws is passed over. */
export function replayFrom(timeline: Timeline, start: number, onError: OnError): void {
  const retrace = createRetracer(timeline)
  timeline.entries.forEach((entry, index) => {
    const from = stateBefore(timeline, index)
    try {
      const retraced = retrace(index)
      if (index >= start)
        entry.state = entry.row?.skipped ? from : replayEntry(from, entry, retraced)
    } catch (error) {
      entry.state = from
      onError(entry, error)
    }
  })
}
