// What a session does with the messages of tabs that share its storage.
import { run, type Steps } from '../../steps.js'
import { knows } from '../protocol/receive.js'
import { holdRepairs } from '../protocol/replica.js'
import { covers } from '../protocol/revision.js'
import { ageOf, hearStamp } from '../protocol/stamp.js'
import { contest } from '../protocol/trail.js'
import { announce, follow } from './follow.js'
import type { Message, Supplies } from './messages.js'
import { catchUp, inspect } from './record.js'
import { isLive, post, suspect, versionOf, type Session } from './session.js'
import { suppliesFor, takeSupplies } from './supplies.js'

type Of<Kind> = Extract<Message, { kind: Kind }>

const MAX_TABS = 100
// Milliseconds by which a message is late only if more are queued behind it.
const BACKLOG = 100

const isWrite = ({ kind }: Message): boolean => kind === 'news' || kind === 'wrote'

/** Whether the record was gone when the sender read it, so that it must not get this tab's state. */
const isDormant = (session: Session, { lineage }: Message): boolean =>
  lineage > session.replica.log.lineage &&
  (session.clearedAt ? session.clearedAt < lineage : !!session.isEmptied)

function* lookQuietly(session: Session): Steps {
  try {
    yield* inspect(session)
  } catch {
    // The newcomer has reported that record itself.
  }
}

function* answer(session: Session, message: Of<'hello'>): Steps {
  const { replica } = session
  if (message.lineage > replica.log.lineage && !isDormant(session, message)) {
    const look = run(lookQuietly(session))
    // A newcomer must not be given what is no longer in the storage. If it has found a record it gets
    // its answer at once: a look waits for this tab's writes, and the tab may close before they end.
    if (message.isBlank) yield look
    if (!isLive(session)) return
  }
  if (isDormant(session, message)) return
  const isOlder = message.lineage < replica.log.lineage
  const supplies = isOlder ? {} : suppliesFor(replica, message.tips)
  session.isGreeted ||= !isOlder
  const isOfUse = message.isFirst || supplies.whole?.length || supplies.recent?.length
  if (isOfUse) post(session, { kind: 'here', ...supplies })
}

/** The sender has written, or has told of writes. */
function noteWrite(session: Session, message: Message): void {
  const { log, trail } = session.replica
  const id = message.kind === 'wrote' ? message.revision : message.head
  const written = log.revisions.get(id!)
  const isCurrent = written?.lineage === log.lineage && covers(written, trail.check.reach)
  contest(trail, isCurrent ? undefined : message.checkedAt)
  session.calm = 0
  if (message.lineage === log.lineage) session.isEmptied = false
  const isBare = message.kind === 'here' && !message.recent?.length
  if (id !== log.head.id && message.kind !== 'news' && !isBare) suspect(session)
}

function onNews(session: Session, { news, sentAt }: Of<'news'>): void {
  if (ageOf(sentAt) > BACKLOG) holdRepairs(session.replica)
  // This tab has written without it, and so perhaps over it.
  if (session.write && news.id < session.write.startedAt) suspect(session)
  if (news.edit && news.id > session.lastEdit) session.lastEdit = news.id
  if (session.clearedAt! < session.lastEdit) session.clearedAt = undefined
  takeSupplies(session.replica, { recent: [news] })
}

function onOtherVersion(session: Session, message: Message): void {
  if (!isWrite(message)) return
  if (message.version > versionOf(session)) session.link.stepAside(message.version)
  // It stops once it hears of this write.
  else if (session.write) session.link.save()
}

function noteSender(session: Session, message: Message): void {
  const { from, absence, isWriting, clearedAt, sentAt, head, lineage } = message
  const { tabs, replica } = session
  hearStamp(sentAt)
  if (clearedAt! > session.lastEdit) session.clearedAt = clearedAt
  if ((tabs.get(from)?.sentAt ?? '') > sentAt) return
  tabs.delete(from)
  tabs.set(from, { sentAt, isWriting, absence })
  if (tabs.size > MAX_TABS) tabs.delete(tabs.keys().next().value!)
  const isOlder = lineage < replica.log.lineage
  if (isOlder || (head && !knows(replica, head))) {
    session.unknown.set(from, { head, lineage })
  }
}

/**
 * A farewell is no answer: its sender may have left without reading what came before this tab opened.
 * localStorage has that at once, so there this tab's own lineage is the better one. Any other storage
 * may have been read before it had the sender's own edits.
 */
function usable({ address, replica }: Session, message: Of<'here'>): Supplies {
  const isOlder = message.lineage < replica.log.lineage
  const isDeadEnd =
    isOlder && message.absence === 'left' && address.layer.sharedAs === 'localStorage'
  return isDeadEnd ? { recent: message.recent } : message
}

function takeIn(session: Session, message: Message): void {
  noteSender(session, message)
  const isNew = message.kind === 'here' && takeSupplies(session.replica, usable(session, message))
  if (message.kind === 'hello') run(answer(session, message))
  else if (message.kind === 'news') onNews(session, message)
  if (!isLive(session)) return
  if (isWrite(message) || isNew || message.isWriting) noteWrite(session, message)
  session.calm ??= 0
  follow(session)
  // It may not live to see its write land.
  if (message.isWriting && message.absence) suspect(session)
}

export function handle(session: Session, message: Message): void {
  if (message.version !== versionOf(session)) return onOtherVersion(session, message)
  // It has nothing to offer to a tab that opened after the record was cleared.
  if (message.clearedAt! < session.replica.log.lineage) return
  // It asks the others for everything once it has read the storage.
  if (session.isCatchingUp) return
  announce(session)
  // A tab that has cleared the record itself may be telling of a sign-out.
  if (isWrite(message) && !message.clearedAt && isDormant(session, message)) catchUp(session)
  else takeIn(session, message)
}
