// Keeps the store in step with the replica.
import { run, type Steps } from '../../steps.js'
import type { Log } from '../protocol/log.js'
import { advance, commit } from '../protocol/replica.js'
import { authorsValue } from '../protocol/repair.js'
import type { Revision } from '../protocol/revision.js'
import { newStamp } from '../protocol/stamp.js'
import { moveFloor, show, takePending } from '../store/draft.js'
import { floorOf, isUnclaimed, narrow } from './guesses.js'
import { isLive, suspect, type Session } from './session.js'

/** Publishes the changes that have been captured. */
export function publishDraft(session: Session): void {
  const { replica, editedAt } = session
  const delta = takePending(session.draft)
  session.editedAt = undefined
  if (delta) {
    // An edit is dated before its write, so a tab that has read it never takes it for a later one.
    const id = editedAt! > replica.lastEdit ? editedAt! : newStamp()
    commit(replica, delta, id)
    Object.assign(session, { head: replica.log.head, lastEdit: id, clearedAt: undefined })
    session.rewrites = 0
  }
  if (session.write) session.write.revision ??= session.head.id
}

/** Publishes the edit of a write that has started, if that has not happened yet. */
export function announce(session: Session): void {
  if (session.write && !session.write.revision) publishDraft(session)
}

/** Writes what this tab shows, unless the record was cleared on purpose. */
export function rewrite(session: Session, isFinal?: boolean): void {
  if (session.isShowing) return suspect(session)
  if (session.clearedAt || !isLive(session)) return
  session.isFinalDue = isFinal
  session.link.save()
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
    if (write !== session.write && link.options().schema && given !== draft.given) suspect(session)
  } while (draft.given !== draft.wanted && isLive(session))
  session.isShowing = false
}

/** Puts the store, with its unpublished changes, on the head and the guesses. */
export function stand(session: Session): void {
  const precedents = { isAuthors: authorsValue(session.replica.log, session.id) }
  const conflicts = moveFloor(session.draft, floorOf(session), precedents)
  if (conflicts.length) session.replica.host.conflict(conflicts)
  if (!session.isShowing) run(showLatest(session))
}

/** Whether edits alone lead from `ancestor` to `revision`, each written by its author in turn. */
function isStraight(log: Log, revision: Revision | undefined, ancestor: Revision): boolean {
  while (revision && revision.size > ancestor.size && log.edits.has(revision.id)) {
    revision = log.revisions.get(revision.parent!)
  }
  return revision === ancestor
}

/** Lets the replica get as far as it can, and brings the store there. */
export function follow(session: Session): void {
  const { replica, head: last, guesses } = session
  session.guesses = guesses.filter((guess) => isUnclaimed(session, guess))
  advance(replica)
  const { head } = replica.log
  session.wake()
  if (head === last && !guesses.length) return
  const isOwn = head.id === replica.lastRepair
  const isRace = !isStraight(replica.log, head, last)
  // The head may have come to hold what was guessed. If not, that is found again.
  if (isRace && !(isOwn && head.finds > last.finds)) {
    session.guesses = session.guesses.filter((guess) => narrow(guess, [[last.state, head.state]]))
  }
  session.head = head
  if (head !== last) session.rewrites = 0
  if (isRace && head.state !== last.state) suspect(session)
  stand(session)
  // A write that is still to land brings its own edit, and would bring it twice on top of this.
  const mayWrite = ![...session.tabs.values()].some(({ isWriting }) => isWriting)
  if (isOwn && head !== last && mayWrite) rewrite(session)
}
