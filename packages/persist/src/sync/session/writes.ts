// Each write is announced twice: its edit as it starts, since a closing page does not live to see it
// end, and its landing, so that the others can put right a record that it has made stale.
import { equal, mergeThreeWay } from '@stapel/core/internal'
import type { StorageValue } from '../../types.js'
import { mask } from '../data/mask.js'
import { stepped, stepsOf } from '../protocol/rebase.js'
import { covers } from '../protocol/revision.js'
import { newStamp } from '../protocol/stamp.js'
import { touchesOf, type Trace } from '../protocol/trail.js'
import { capture, pendingOf } from '../store/draft.js'
import { announce, follow, publishDraft } from './follow.js'
import { confirmGuess } from './guesses.js'
import { tellOldTabs } from './old-tabs.js'
import { isLive, post, suspect, type Session, type Write } from './session.js'
import { claim, claimRemoval, mark } from './witness.js'

// How many changes a view of the storage is taken to be behind by, at most.
const LATEST_CHANGES = 32

// A microtask later, so that a run of sets makes one edit.
export const soon = (work: () => void): void => void Promise.resolve().then(work)

function landed(session: Session, write: Write): void {
  if (write !== session.write) return
  const revision = write.isMerged ? undefined : write.revision
  if (!revision || !write.isTold) post(session, { kind: 'wrote', revision })
  claim(session)
  tellOldTabs(session)
  session.calm = 0
  if (revision !== session.head.id) suspect(session)
  session.wake()
}

/** A write starts. Returns what to call once it has landed. */
export function startWrite(session: Session, record: StorageValue<unknown>): () => void {
  capture(session.draft)
  const write: Write = {
    startedAt: newStamp(),
    from: session.head,
    delta: pendingOf(session.draft),
  }
  write.isFinal = session.isFinalDue && !write.delta
  session.isFinalDue = false
  session.write = write
  session.editedAt ??= write.startedAt
  session.isEmptied = false
  session.hasSeenRecord = true
  mark(session, record)
  soon(() => {
    if (write !== session.write || !isLive(session)) return
    const { lastEdit } = session.replica
    announce(session)
    write.isTold = write.hasLanded && lastEdit !== session.replica.lastEdit
    follow(session)
  })
  return () => {
    write.hasLanded = true
    write.delta = undefined
    soon(() => landed(session, write))
  }
}

/**
 * A write has found another's record. In case every tab closes before they have agreed, it keeps what
 * that record has and this tab has not heard of. It does not keep what is merely out of date there.
 */
export function mergeFound(
  session: Session | undefined,
  base: unknown,
  ours: unknown,
  theirs: unknown,
): unknown {
  if (!session?.write) return mergeThreeWay(base, ours, theirs)
  const { write, address, replica } = session
  const { delta, from, isFinal } = write
  const isShown = (trace: Trace): boolean =>
    trace.id > from.lineage && trace.id < write.startedAt && covers(from, trace.news.reach)
  // Only a view of localStorage can lack an edit that was written. Elsewhere that write is still to
  // land, and would merge the edit in a second time.
  const mends = !delta || address.layer.sharedAs === 'localStorage'
  const touches = mends ? touchesOf(replica, isShown, isFinal ? Infinity : LATEST_CHANGES) : []
  const current = mask(base, theirs, touches, !isFinal)
  const merged = mergeThreeWay(base, ours, current, (clash) => {
    if (!delta || typeof clash.ours !== 'number') return clash.ours
    delta.steps ??= stepsOf(delta)
    return stepped(delta, clash) ?? clash.ours
  })
  // A write that has to start again merges again, and its last merge is the one that is stored.
  write.isMerged = !equal(merged, ours)
  return merged
}

/** The other tabs hear of changes whose write was dropped, such as a sign-out, and do not save them. */
export function announceClear(session: Session): void {
  const { draft } = session
  while (session.guesses.length) confirmGuess(session)
  claimRemoval(session, draft.floor)
  // Once for the messages of those last changes, and again because an edit ends it.
  session.clearedAt = newStamp()
  session.write = undefined
  follow(session)
  capture(draft)
  publishDraft(session)
  session.clearedAt = newStamp()
  post(session, { kind: 'here' })
}
