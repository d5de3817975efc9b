// What a session does with the messages of tabs that share its storage.
import { run, type Steps } from '../../steps.js'
import { toWhole, type News } from '../protocol/news.js'
import { holdRepairs, isSettled, receive, receiveWhole } from '../protocol/replica.js'
import { countOf, covers, type Revision } from '../protocol/revision.js'
import { ageOf, hearStamp, isWellAfter, newStamp, type Stamp } from '../protocol/stamp.js'
import { announce, endGuess, follow, isGuessOld } from './follow.js'
import type { Message } from './messages.js'
import { catchUp, inspect } from './outside.js'
import { hello, isLive, post, presentTabs, versionOf, type Session } from './session.js'

type Of<Kind> = Extract<Message, { kind: Kind }>

const MAX_TABS = 100
// Milliseconds by which a message is late only if this page was frozen.
const SLEEP = 1000
// Milliseconds by which a message is late only if more are queued behind it.
const BACKLOG = 100
// Milliseconds after a tab has opened by which its first message has surely arrived.
const FIRST_MESSAGE_DELAY = 5000

export function ask(session: Session, tab: Stamp, wants?: Stamp): void {
  if (session.asked.has(tab)) return
  session.asked.add(tab)
  hello(session, { to: tab, wants })
}

const isDormant = (session: Session, { from }: Message): boolean =>
  session.clearedAt ? session.clearedAt < from : !!session.isEmptied

/** The revision that the sender of a greeting lacks, if there is one. */
function offerFor(session: Session, message: Of<'hello'>): Revision | undefined {
  const { lineage, head, counts, wants = '' } = message
  const { log } = session.replica
  const own = log.head.lineage === log.lineage ? log.head : log.tips[0]!
  if (lineage !== log.lineage) {
    return lineage > log.lineage && !isDormant(session, message) ? own : undefined
  }
  const wanted = log.revisions.get(wants)
  if (wanted && !wanted.origin) return wanted
  const isAhead = covers(counts, own.counts) && !covers(own.counts, counts)
  return head === own.id || isAhead ? undefined : own
}

function* answer(session: Session, message: Of<'hello'>): Steps {
  const { lineage, question, wants } = message
  if (lineage > session.replica.log.lineage && !isDormant(session, message)) {
    try {
      // The newcomer has read the storage, and must not be given what is no longer there.
      yield* inspect(session)
    } catch {
      // It has reported that record itself.
    }
    if (!isLive(session)) return
  }
  const offer = offerFor(session, message)
  post(session, { kind: 'here', question, wants, whole: offer && toWhole(offer) })
}

function onHello(session: Session, message: Of<'hello'>): void {
  const { log } = session.replica
  if (message.to && message.to !== session.replica.id) return
  run(answer(session, message))
  const isKnown = log.tips.some((tip) => covers(tip.counts, message.counts))
  if (message.lineage === log.lineage && !isKnown && !message.to) ask(session, message.from)
}

function onHere(session: Session, message: Of<'here'>): void {
  const { from, whole, question, isAway, wants = '' } = message
  const { replica, inquiry } = session
  session.asked.delete(from)
  if (whole) {
    receiveWhole(replica, whole)
    session.inquiry = undefined
    // News that came since the question may build on yet another revision.
    const isLater = ({ maker, id, lineage }: News): boolean =>
      maker === from && id > whole.id && id > wants && lineage === replica.log.lineage
    const later = [...replica.orphans.values()].filter(isLater).pop()
    if (later) ask(session, from, later.id)
  } else if (isAway || question === inquiry?.question) inquiry?.waitsFor.delete(from)
  if (inquiry && !session.inquiry) session.isSuspect = true
}

function onNews(session: Session, { news, from, isAway }: Of<'news'>): void {
  const { replica } = session
  if (news.lineage === replica.log.lineage) session.isEmptied = false
  if (news.edit && news.id > session.lastEdit) session.lastEdit = news.id
  if (session.clearedAt! < session.lastEdit) session.clearedAt = undefined
  if (session.inquiry) Object.assign(session, { inquiry: undefined, isSuspect: true })
  // A tab that has opened since did not get this, and may have been given an older head.
  if (presentTabs(session).some((tab) => tab > news.id)) session.owesHello = true
  if (receive(replica, news) || news.lineage > replica.log.lineage) return
  // If it cannot answer, what it wrote is still in the storage.
  session.isSuspect = true
  if (!isAway) ask(session, from, news.id)
}

function onWrote(session: Session, { revision, from, lineage, sentAt }: Of<'wrote'>): void {
  const { write, replica } = session
  const { log } = replica
  if (lineage !== log.lineage) {
    session.isSuspect = true
    return
  }
  session.isEmptied = false
  if (revision && !log.revisions.has(revision)) session.unknown = { revision, tab: from }
  const isStale =
    revision !== log.head.id && from !== log.head.maker && log.revisions.has(revision!)
  const isMended =
    write?.overwrites && write.revision === log.head.id && isWellAfter(write.startedAt, sentAt)
  if ((!revision || isStale) && !isMended) session.rewrite = 'due'
}

function onOtherVersion(session: Session, message: Message): void {
  if (message.kind !== 'wrote' && message.kind !== 'news') return
  if (message.version > versionOf(session)) session.link.stepAside(message.version)
  // It stops once it hears of this write.
  else if (session.write) session.link.save()
}

/** Whether a lineage began with all that this tab knows. Only a storage that merges writes ensures it. */
function isContainedIn({ write, lastEdit, witness, replica }: Session, lineage: Stamp): boolean {
  const isStored = !write || write.landedAt! < lineage
  return !witness && isStored && ageOf(lastEdit) - ageOf(lineage) > SLEEP && isSettled(replica)
}

/**
 * Whether the sender's first message will never come. Time spent frozen does not count: that message
 * may be in the queue, and starting over would drop the edits that the others have yet to take in.
 */
function hasMissedOpening({ replica, tabs, wokeAt }: Session, message: Message): boolean {
  const { from } = message
  const isFirst = message.kind === 'hello' && message.isFirst
  if (isFirst || from <= replica.id || tabs.has(from)) return false
  return ageOf(wokeAt && wokeAt > from ? wokeAt : from) > FIRST_MESSAGE_DELAY
}

/** Whether the sender's lineage knows the storage better than this older one does. */
function isOutdatedBy(session: Session, message: Message): boolean {
  const { lineage, kind } = message
  if (lineage <= session.replica.log.lineage) return false
  // A tab that has cleared the record itself may be telling of a sign-out.
  if (message.clearedAt) return false
  if (isDormant(session, message)) return kind === 'news' || kind === 'wrote'
  if (ageOf(message.sentAt) > SLEEP && isContainedIn(session, lineage)) return true
  return hasMissedOpening(session, message)
}

function noteSleep(session: Session, { sentAt }: Message): void {
  if (ageOf(sentAt) > SLEEP) session.wokeAt = newStamp()
}

function noteSender(session: Session, message: Message): void {
  const { from, isAway, clearedAt, sentAt, edits, lineage } = message
  const { tabs, guess } = session
  hearStamp(sentAt)
  tabs.delete(from)
  tabs.set(from, !isAway)
  if (tabs.size > MAX_TABS) tabs.delete(tabs.keys().next().value!)
  if (lineage >= session.replica.log.lineage && edits > countOf(session.head.counts, from)) {
    session.promised[from] = Math.max(edits, countOf(session.promised, from))
  }
  // Only a tab that was there before a guess can have made that write.
  if (guess) endGuess(session, from > guess.since && isGuessOld(session))
  if (clearedAt! > session.lastEdit) session.clearedAt = clearedAt
}

export function handle(session: Session, message: Message): void {
  const { lineage, kind, from, isAway } = message
  if (message.version !== versionOf(session)) return onOtherVersion(session, message)
  // It has nothing to offer to a tab that opened after the record was cleared.
  if (message.clearedAt! < session.replica.log.lineage) return
  // It asks the others for everything once it has read the storage.
  if (session.isCatchingUp) return
  announce(session)
  noteSleep(session, message)
  if (isOutdatedBy(session, message)) return catchUp(session)
  noteSender(session, message)
  if (kind === 'news' && ageOf(message.sentAt) > BACKLOG) holdRepairs(session.replica)
  if (kind === 'hello') onHello(session, message)
  else if (kind === 'here') onHere(session, message)
  else if (kind === 'news') onNews(session, message)
  else if (kind === 'wrote') onWrote(session, message)
  if (lineage < session.replica.log.lineage && kind !== 'here' && !isAway) ask(session, from)
  if (!isLive(session)) return
  follow(session)
}
