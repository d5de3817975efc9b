// Keeps the store and the storage in step with the replica.
import { equal } from '@stapel/core/internal'
import { run, type Steps } from '../../steps.js'
import type { Log } from '../protocol/log.js'
import { rebase } from '../protocol/rebase.js'
import { advance, commit, isSettled, mayRepair } from '../protocol/replica.js'
import type { Delta, Revision } from '../protocol/revision.js'
import { isWellAfter, newStamp } from '../protocol/stamp.js'
import { moveFloor, show, takePending } from '../store/draft.js'
import { isLive, type Session, type Write } from './session.js'

// Ticks within which a guess may yet be explained by a tab that has not been heard.
const GUESS_TICKS = 4

/** Makes an edit of `delta`, which starts from the head. */
export function publishDelta(session: Session, delta: Delta, author?: string): void {
  commit(session.replica, delta, author)
  session.head = session.replica.log.head
  session.lastEdit = session.head.id
  session.clearedAt = undefined
}

/** Publishes the changes that have been captured. */
export function publishDraft(session: Session): void {
  const delta = takePending(session.draft)
  if (delta && session.guess) session.guess.steps.push({ delta })
  else if (delta) publishDelta(session, delta)
  if (session.write) session.write.revision ??= session.head.id
}

/** Publishes the edit of a write that has started, if that has not happened yet. */
export function announce(session: Session): void {
  if (session.write && !session.write.revision) publishDraft(session)
}

function* showLatest(session: Session): Steps {
  const { draft, link } = session
  session.isShowing = true
  do {
    const { write } = session
    const { given } = draft
    try {
      yield* show(draft, () => isLive(session))
    } catch (cause) {
      link.report('sync', cause)
    }
    // A write that was made while a schema kept the store waiting has stored the state before.
    if (write !== session.write && link.options().schema && given !== draft.given) {
      session.rewrite = 'due'
    }
  } while (draft.given !== draft.wanted && isLive(session))
  session.isShowing = false
  rewriteIfDue(session)
}

/** Puts the store, with its unpublished changes, on `floor`. */
export function standOn(session: Session, floor: unknown): void {
  const conflicts = moveFloor(session.draft, floor)
  if (conflicts.length) session.replica.host.conflict(conflicts)
  if (!session.isShowing) run(showLatest(session))
}

/**
 * Writes the head over whatever is stored. That is left to the tab that made it, and to a moment when
 * the tabs agree, unless it `isLate`: a write from each tab for each stale one would never end.
 */
export function rewriteIfDue(session: Session, isLate?: boolean): void {
  const { replica, head, write, tabs } = session
  if (session.rewrite !== 'due' || session.isShowing) return
  const isMaker = head.maker === replica.id
  const isFirst = isMaker && write?.revision !== head.id
  const isTurn = mayRepair(replica) && (isMaker || !tabs.get(head.maker!))
  if (!isFirst && !(isSettled(replica) && (isLate || isTurn))) return
  session.rewrite = session.clearedAt || !isLive(session) ? undefined : 'asked'
  if (session.rewrite) session.link.save()
}

function descends(log: Log, revision: Revision | undefined, ancestor: Revision): boolean {
  while (revision && revision.id > ancestor.id) revision = log.revisions.get(revision.parent ?? '')
  return revision === ancestor
}

/** Whether `write` may have landed after that of `revision`. One with an edit would show as a race. */
const mayFollow = ({ isTold, landedAt }: Write, revision: Revision): boolean =>
  !isTold && !!landedAt && !isWellAfter(revision.id, landedAt)

/** Lets the replica get as far as it can, and brings the store and the storage there. */
export function follow(session: Session): void {
  const { replica, head: last } = session
  advance(replica)
  const { head } = replica.log
  session.wake()
  if (head === last) return rewriteIfDue(session)
  session.head = head
  session.movedAt = newStamp()
  // Writes that raced may have landed in any order.
  const { write } = session
  const hasRaced = write && (mayFollow(write, head) || !descends(replica.log, head, last))
  if (head.maker === replica.id || (hasRaced && !equal(head.state, last.state))) {
    session.rewrite = 'due'
  }
  standOn(session, head.state)
  session.wake()
}

export const isGuessOld = ({ guess }: Session): boolean => !!guess && guess.ticks > GUESS_TICKS

/** Publishes the edits that waited behind a guess, and what was guessed only if it `holds`. */
export function endGuess(session: Session, holds: boolean): void {
  const { guess } = session
  if (!guess) return
  session.guess = undefined
  for (const { delta, author } of guess.steps) {
    if (author && !holds) continue
    const before = session.head.state
    publishDelta(session, { ...delta, before, after: rebase(delta, before).state }, author)
  }
  if (holds) return
  session.isSuspect = true
  standOn(session, session.head.state)
}
