// Each write is announced twice: its edit as it starts, since a closing page does not live to see it
// end, and its landing, so that the others can put right a record that it has made stale.
import { equal, mergeThreeWay } from '@stapel/core/internal'
import type { StorageValue } from '../../types.js'
import { ageOf, newStamp } from '../protocol/stamp.js'
import { capture } from '../store/draft.js'
import { announce, endGuess, follow, publishDraft, rewriteIfDue } from './follow.js'
import { tellOldTabs } from './old-tabs.js'
import { isLive, post, type Session, type Write } from './session.js'
import { claim, claimRemoval, mark } from './witness.js'

// Milliseconds within which another tab's write shows in this one's view of the storage.
const WRITE_DELAY = 1000

// A microtask later, so that a run of sets makes one edit.
const soon = (work: () => void): void => void Promise.resolve().then(work)

function landed(session: Session, write: Write): void {
  if (write !== session.write) return
  const { head, replica } = session
  const revision = write.isMerged ? undefined : write.revision
  if (!revision || !write.isTold) post(session, { kind: 'wrote', revision })
  claim(session)
  tellOldTabs(session)
  if (!isLive(session)) return
  // A message may overtake its write, and then the record that was found has undone that edit.
  const mayBeStale = !!session.movedAt && ageOf(session.movedAt) < WRITE_DELAY
  const isBehind = write.revision !== head.id && head.maker !== replica.id
  if (write.isMerged) session.isSuspect = true
  if (write.isMerged ? mayBeStale : isBehind) session.rewrite = 'due'
  // Not at once over a merged record: if the page is closing, what it merged may be nowhere else.
  if (!write.isMerged) rewriteIfDue(session)
  session.wake()
}

/** A write starts. Returns what to call once it has landed. */
export function startWrite(session: Session, record: StorageValue<unknown>): () => void {
  const write: Write = { overwrites: session.rewrite === 'asked', startedAt: newStamp() }
  if (write.overwrites) session.rewrite = undefined
  session.write = write
  session.isEmptied = false
  capture(session.draft)
  mark(session, record)
  soon(() => {
    if (write !== session.write || !isLive(session)) return
    const { head } = session
    announce(session)
    write.isTold = !!write.landedAt && session.head !== head
    if (!session.guess) follow(session)
  })
  return () => {
    write.landedAt = newStamp()
    soon(() => landed(session, write))
  }
}

/**
 * A write has found another's record. It is merged as it is without `syncTabs`, in case every tab
 * closes before they have agreed. Once they have, the result is written over whatever is there.
 */
export function mergeFound(
  write: Write | undefined,
  base: unknown,
  ours: unknown,
  theirs: unknown,
): unknown {
  if (write?.overwrites) return ours
  const merged = mergeThreeWay(base, ours, theirs)
  // A write that has to start again merges again, and its last merge is the one that is stored.
  if (write) write.isMerged = !equal(merged, ours)
  return merged
}

/** The other tabs hear of changes whose write was dropped, such as a sign-out, and do not save them. */
export function announceClear(session: Session): void {
  const { draft } = session
  endGuess(session, true)
  claimRemoval(session, draft.floor)
  capture(draft)
  // Once for the message of that last edit, and again because an edit ends it.
  session.clearedAt = newStamp()
  publishDraft(session)
  session.clearedAt = newStamp()
  session.rewrite = session.write = undefined
  post(session, { kind: 'here' })
}
