// Looking at the record. It may be stale, after writes that raced, and is then written again. And it
// may hold changes that no tab has told of: those of a page without `syncTabs`, and those made while
// this page could not listen.
import { run, type Steps } from '../../steps.js'
import type { StorageValue } from '../../types.js'
import { mask } from '../data/mask.js'
import { isSameData } from '../data/same-data.js'
import { unsettled } from '../protocol/log.js'
import { rebase } from '../protocol/rebase.js'
import { restart } from '../protocol/replica.js'
import type { Edit } from '../protocol/revision.js'
import { newStamp } from '../protocol/stamp.js'
import { touchesOf } from '../protocol/trail.js'
import { capture } from '../store/draft.js'
import { stateFor } from '../store/replay.js'
import { completed, snapshotPart, snapshotState } from '../store/view.js'
import { announce, rewrite, stand } from './follow.js'
import { isUnclaimed, undoesOwnEdit } from './guesses.js'
import { hasCompany, hello, isLive, suspect, versionOf, type Session } from './session.js'

// Tabs whose `merge` or `schema` disagree would otherwise correct each other for ever.
const MAX_REWRITES = 5

/** A look comes at any moment, or once the tabs are calm, or once no message can be on its way. */
type Timing = 'hasty' | 'calm' | 'late'

interface Finding {
  /** The snapshot of the record as it is. Undefined if there is none. */
  stored: unknown
  /** What the draft's floor becomes with it, taken as hydration takes it. */
  floor: unknown
}

/** Throws if the record is unusable. */
function* takeUp(session: Session, record: StorageValue<unknown>): Steps<Finding> {
  const { link, draft } = session
  const { view } = draft
  const isCurrent = (record.version ?? versionOf(session)) == versionOf(session)
  const stored = isCurrent ? snapshotPart(view, record.state, draft.floor) : draft.floor
  if (isCurrent && isSameData(stored, draft.floor)) return { stored, floor: draft.floor }
  const revived: unknown = yield* link.revive(record)
  capture(draft)
  const { floor } = draft
  const state = floor === draft.given ? link.state() : stateFor(view, floor, link.state())
  const before = snapshotState(view, state, floor)
  const next = completed(link, state, link.options().merge(revived, state))
  const after = snapshotState(view, next, before)
  return {
    stored,
    floor: isSameData(after, before) ? floor : rebase({ before, after }, floor).state,
  }
}

/** Reads the record. Undefined if the tab has moved on meanwhile, so that the two cannot be compared. */
function* find(session: Session): Steps<Finding | undefined> {
  announce(session)
  const { write, draft, link } = session
  const { floor } = draft
  const record = yield* link.read()
  if (!isLive(session)) return undefined
  if (record && record.version! > versionOf(session)) return void link.stepAside(record.version!)
  if (record) session.hasSeenRecord = true
  const finding = record ? yield* takeUp(session, record) : { stored: undefined, floor }
  return isLive(session) && write === session.write && floor === draft.floor ? finding : undefined
}

/** Whether the store holds anything but its defaults, which must have come from a record. */
export function holdsData({ draft, link }: Session, state: unknown): boolean {
  return !isSameData(snapshotState(draft.view, link.channel.initial, state), state)
}

/** Whether this tab shows every edit that it has heard of, if `butLoose` then except loose ones. */
export function isUpToDate({ replica: { log } }: Session, butLoose?: boolean): boolean {
  const isShown = ({ isOwn, isLoose }: Edit): unknown => isOwn || (butLoose && isLoose)
  const { tips, head } = log
  return tips.length === 1 && tips[0] === head && unsettled(log).every(isShown)
}

/** Whether a tab has written that may yet turn out to share the storage, and then tells what it did. */
function mayBeStrangers({ witness }: Session): boolean {
  return [...(witness?.strangers.values() ?? [])].some(
    (kept) => kept.some(({ kind }) => kind === 'news') && kept[kept.length - 1]!.absence !== 'left',
  )
}

function judge(session: Session, { stored, floor: after }: Finding, timing: Timing): void {
  const { replica, draft } = session
  const before = draft.floor
  const touches = touchesOf(replica, ({ id }) => id > replica.log.lineage)
  const isStale = (isLenient: boolean): boolean =>
    !isSameData(mask(before, stored, touches, isLenient), stored)
  const guess = { foundAt: newStamp(), before, after, ticks: 0 }
  if (after !== before && isUnclaimed(session, guess)) {
    // Unless they close first, a write would undo what strangers have to show that they share.
    if (mayBeStrangers(session)) return
    session.isDoubtful = timing !== 'late' && undoesOwnEdit(session, guess.after)
    if (!session.isDoubtful) {
      session.guesses.push(guess)
      stand(session)
    }
  }
  if (!isStale(false)) return
  if (timing === 'hasty') {
    // Messages may be on their way that the record is ahead of, so no more is mended than is sure.
    suspect(session)
    if (session.absence && isStale(true)) rewrite(session)
  } else if (session.rewrites++ < MAX_REWRITES) rewrite(session, true)
}

/** Compares the record with what this tab shows. Throws if it cannot be used. */
export function* inspect(session: Session, timing: Timing = 'hasty'): Steps {
  session.isSuspect = session.isDoubtful = false
  session.calm ??= 0
  const finding = yield* find(session)
  const { floor } = session.draft
  if (!finding) suspect(session)
  else if (finding.stored === undefined)
    session.isEmptied = session.hasSeenRecord && holdsData(session, floor)
  else if (!isUpToDate(session)) suspect(session)
  else if (!session.clearedAt) judge(session, finding, timing)
  session.wake()
}

export function runReported(session: Session, steps: Steps): void {
  run(
    (function* () {
      try {
        yield* steps
      } catch (cause) {
        session.link.report('sync', cause)
      }
    })(),
  )
}

function* startOver(session: Session): Steps {
  let finding: Finding | undefined
  try {
    while (!finding && isLive(session)) finding = yield* find(session)
  } finally {
    session.isCatchingUp = false
    if (isLive(session)) {
      restart(session.replica, finding ? finding.floor : session.draft.floor)
      session.head = session.replica.log.head
      session.lastEdit = session.head.id
      session.guesses = []
      session.isBlank = finding?.stored === undefined
      session.clearedAt = session.isEmptied = undefined
      session.tabs.clear()
      hello(session, true)
      stand(session)
      session.wake()
    }
  }
}

/**
 * For a tab that has missed messages. What it knows may be behind the storage by any amount, so it
 * joins again as a new one would.
 */
export function catchUp(session: Session): void {
  if (session.isCatchingUp) return
  session.isCatchingUp = true
  runReported(session, startOver(session))
}

/** Someone has written. Among other tabs it was most likely one of them, so the look can wait. */
export function onForeignWrite(session: Session): void {
  session.hasSeenRecord = true
  if (hasCompany(session) || session.absence) suspect(session)
  else if (session.clearedAt || session.isEmptied) catchUp(session)
  else runReported(session, inspect(session))
}
