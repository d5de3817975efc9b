// Changes that are found in the storage and that no tab has told of: those of a page without
// `syncTabs`, and those made while this page could not listen.
import { equal } from '@stapel/core/internal'
import { run, type Steps } from '../../steps.js'
import type { StorageValue } from '../../types.js'
import { fingerprint } from '../data/basis.js'
import { isSameData } from '../data/parcel.js'
import { rebase } from '../protocol/rebase.js'
import { isSettled } from '../protocol/replica.js'
import { covers, OUTSIDE } from '../protocol/revision.js'
import { newStamp } from '../protocol/stamp.js'
import { capture } from '../store/draft.js'
import { stateFor } from '../store/replay.js'
import { completed, snapshotPart, snapshotState } from '../store/view.js'
import { announce, endGuess, publishDelta, rewriteIfDue, standOn } from './follow.js'
import {
  hello,
  isLive,
  post,
  presentTabs,
  startLineage,
  versionOf,
  type Session,
} from './session.js'

// How far back a record may be a tab's late write, rather than someone's change back.
const RECENT_REVISIONS = 50

/** What the draft's floor becomes with `record`, taken as hydration takes it. Throws if it is unusable. */
function* withRecord(session: Session, record: StorageValue<unknown>): Steps<unknown> {
  const { link, draft } = session
  const { view } = draft
  const isCurrent = (record.version ?? versionOf(session)) == versionOf(session)
  if (isCurrent && isSameData(snapshotPart(view, record.state, draft.floor), draft.floor))
    return draft.floor
  const revived: unknown = yield* link.revive(record)
  capture(draft)
  const { floor } = draft
  const state = floor === draft.given ? link.state() : stateFor(view, floor, link.state())
  const before = snapshotState(view, state, floor)
  const next = completed(link, state, link.options().merge(revived, state))
  const after = snapshotState(view, next, before)
  return isSameData(after, before) ? floor : rebase({ before, after }, floor).state
}

interface Finding {
  isMissing: boolean
  floor: unknown
}

/** Reads the record. Undefined if the tab has moved on meanwhile, so that the two cannot be compared. */
function* find(session: Session): Steps<Finding | undefined> {
  announce(session)
  const { write, draft, link } = session
  const { floor } = draft
  const record = yield* link.read()
  if (!isLive(session)) return undefined
  if (record && record.version! > versionOf(session)) return void link.stepAside(record.version!)
  const found: unknown = record ? yield* withRecord(session, record) : floor
  const isStill = isLive(session) && write === session.write && floor === draft.floor
  return isStill ? { isMissing: !record, floor: found } : undefined
}

/** Whether the store holds anything but its defaults, which must have come from a record. */
export function holdsData({ draft, link }: Session, state: unknown): boolean {
  return !isSameData(snapshotState(draft.view, link.channel.initial, state), state)
}

function takeIn(session: Session, found: unknown, isSure: boolean): void {
  const delta = { before: session.draft.floor, after: found }
  // Tabs that find the same change give it the same author, and so it counts once.
  const author = OUTSIDE + fingerprint([session.head.id, found]).toString(36)
  if (isSure) publishDelta(session, delta, author)
  else {
    // It may be the write of a tab whose first message is still on its way.
    session.guess ??= { since: newStamp(), steps: [], ticks: 0 }
    session.guess.steps.push({ delta, author })
  }
  standOn(session, found)
}

function judge(session: Session, found: unknown, isAnswered?: boolean): void {
  const tabs = presentTabs(session)
  const recent = [...session.replica.log.revisions.values()].slice(-RECENT_REVISIONS)
  if (!isSettled(session.replica)) session.isSuspect = true
  else if (!session.tabs.size) takeIn(session, found, false)
  else if (recent.some(({ state }) => state !== session.head.state && equal(state, found))) {
    session.rewrite = 'due'
    rewriteIfDue(session, true)
  } else if (isAnswered) takeIn(session, found, true)
  else if (!session.inquiry) {
    session.inquiry = { question: newStamp(), waitsFor: new Set(tabs), ticks: 0 }
    hello(session, { question: session.inquiry.question })
  }
}

/** Compares the storage with what the tabs have agreed on. Throws if the record cannot be used. */
export function* inspect(session: Session, isAnswered?: boolean): Steps {
  session.isSuspect = false
  const finding = yield* find(session)
  const { floor } = session.draft
  if (!finding) session.isSuspect = true
  else if (finding.isMissing) session.isEmptied = holdsData(session, floor)
  else if (finding.floor !== floor && !session.clearedAt) judge(session, finding.floor, isAnswered)
  session.wake()
}

/** Ends an inquiry once all have answered and their news has arrived, or they have had their time. */
export function pursue(session: Session, isOverdue: boolean): void {
  const { waitsFor } = session.inquiry!
  if (!isOverdue && (waitsFor.size || !covers(session.head.counts, session.promised))) return
  for (const tab of waitsFor) session.tabs.set(tab, false)
  session.promised = {}
  session.inquiry = undefined
  runReported(session, inspect(session, true))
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

/** Someone has written. Among other tabs it was most likely one of them, so the look can wait. */
export function suspect(session: Session): void {
  session.isSuspect = true
  if (presentTabs(session).length || session.isAway) session.wake()
  else if (session.clearedAt || session.isEmptied) catchUp(session)
  else runReported(session, inspect(session))
}

function* startOver(session: Session): Steps {
  let finding: Finding | undefined
  try {
    endGuess(session, true)
    while (!finding && isLive(session)) finding = yield* find(session)
  } finally {
    session.isCatchingUp = false
    if (isLive(session)) {
      const floor = finding?.floor ?? session.draft.floor
      session.isAway = true
      post(session, { kind: 'here' })
      Object.assign(session, { isAway: false, isSuspect: false, write: undefined })
      startLineage(session, floor)
      hello(session, { isFirst: true })
      standOn(session, floor)
    }
  }
}

/**
 * For a tab that has missed messages. What it knows may be behind the storage by any amount, so it
 * joins again as a new one would, and keeps only its unsaved changes.
 */
export function catchUp(session: Session): void {
  if (session.isCatchingUp) return
  session.isCatchingUp = true
  runReported(session, startOver(session))
}
