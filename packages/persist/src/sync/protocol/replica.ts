// One tab's side of the agreement. It needs no leader and no lock:
//
// 1. A tab publishes each edit as a revision on top of its head.
// 2. Edits made at the same time give several tips. Each tab that has a part in them adds to the
//    tips what it can, and publishes the result if that holds more edits than any revision so far.
// 3. Only its author can replay an edit. If that tab stays silent, the others replay theirs on top
//    of it instead. If two stay silent, their edits are merged, and that is a conflict.
import { createLog, MAX_ENTRIES, type Log } from './log.js'
import {
  adopt,
  editOf,
  fromNews,
  fromWhole,
  salvage,
  toNews,
  type News,
  type Whole,
} from './news.js'
import { findRepair, forceNext, keepsAll, startRepair, transplant, type Repair } from './repair.js'
import {
  best,
  countOf,
  holds,
  isOutside,
  type Delta,
  type Edit,
  type Revision,
} from './revision.js'
import { newStamp, type Stamp } from './stamp.js'

// How many edits may be rebased between two ticks. Repairs beyond that are joined into one.
const WORK_PER_TICK = 2000
// What a repair costs beside that: a message, a write, and an answer from every other tab.
const WORK_PER_REPAIR = 50
// Ticks with no news, and ticks in all, after which an edit is merged without its author.
const QUIET_PATIENCE = 20
const TOTAL_PATIENCE = 240

export interface ReplicaHost {
  publish(news: News): void
  conflict(paths: string[]): void
  /** Whether that tab has said that it is gone. */
  hasLeft(tab: string): boolean
}

export interface Replica {
  id: Stamp
  log: Log
  host: ReplicaHost
  /** The first revision that this tab had of its lineage. */
  root: Revision
  /** What this tab had before it started over. It counts again if that lineage turns out to live on. */
  past?: { head: Revision; edits: Edit[] }
  /** The head may move only to a revision that holds this as well. */
  pledge?: Revision
  /** News whose parent has not arrived. */
  orphans: Map<Stamp, News>
  work: number
  /** Ticks since the last news. */
  quiet: number
}

export function createReplica(state: unknown, host: ReplicaHost, former?: Replica): Replica {
  const id = newStamp()
  const log = createLog({ id, lineage: id, state, counts: {}, debts: {}, losses: 0, weight: 0 })
  const past = former && { head: former.log.head, edits: [...former.log.edits.values()] }
  return { id, log, host, past, root: log.head, orphans: new Map(), work: 0, quiet: 0 }
}

/** Publishes `delta`, which starts from the head, and makes it the head. */
export function commit(
  { id: maker, log, host }: Replica,
  delta: Delta,
  author: string = maker,
): void {
  const parent = log.head
  const number = countOf(parent.counts, author) + 1
  const counts = { ...parent.counts, [author]: number }
  const id = newStamp()
  const head: Revision = { ...parent, id, maker, counts, state: delta.after, parent: parent.id }
  const news = toNews(parent, head)
  news.edit = { author, number, hasIntent: delta.hasIntent }
  head.weight = news.weight
  log.addEdit({ ...editOf(news, parent, head), rerun: delta.rerun, isOwn: true })
  log.addRevision((log.head = head))
  host.publish(news)
}

function publish({ id: maker, log, host }: Replica, repair: Repair): Revision {
  const news = toNews(repair.origin, { ...repair, maker })
  // Built as the others will build it, so that even the order of keys is the same.
  const revision = fromNews(repair.origin, news)
  log.addRevision(revision)
  host.publish(news)
  for (const [edit, paths] of repair.conflicts) {
    if (!edit.isReported && !isOutside(edit.author)) host.conflict(paths)
    edit.isReported = true
  }
  return revision
}

const knows = ({ revisions }: Log, id: Stamp): boolean =>
  revisions.has(id) && !revisions.get(id)!.origin

/** False while `news` has more to give. A revision that came in full has not brought its edit. */
function place({ log }: Replica, news: News): boolean {
  const isForeign = news.lineage !== log.lineage && isOutside(news.edit?.author ?? '')
  const lacksEdit = !!news.edit && !isForeign && !log.edits.has(news.id)
  const isKnown = knows(log, news.id)
  if (isKnown && !lacksEdit) return true
  if (!knows(log, news.parent!)) return false
  const parent = log.revisions.get(news.parent!)!
  const revision = fromNews(parent, news)
  if (lacksEdit) log.addEdit(editOf(news, parent, revision))
  if (!isKnown) log.addRevision(revision)
  return true
}

/** Parents are older than their children, so one pass in order of age places all that can be. */
function placeOrphans(replica: Replica): void {
  const { log, orphans } = replica
  for (const id of [...orphans.keys()].sort()) {
    const news = orphans.get(id)!
    if (place(replica, news)) orphans.delete(id)
    else {
      if (!knows(log, id)) adopt(log, news)
      salvage(log, news)
    }
  }
}

/** Takes in another tab's revision. False if it cannot be rebuilt yet. */
export function receive(replica: Replica, news: News): boolean {
  const { orphans } = replica
  replica.quiet = 0
  orphans.set(news.id, news)
  if (orphans.size > MAX_ENTRIES) orphans.delete(orphans.keys().next().value!)
  placeOrphans(replica)
  return knows(replica.log, news.id)
}

/** Moves to the older lineage of `base`. */
function join(replica: Replica, base: Revision): void {
  const { log, root, past } = replica
  log.forget((edit) => isOutside(edit.author))
  if (past && base.lineage <= past.head.lineage) {
    for (const edit of past.edits) if (!isOutside(edit.author)) log.addEdit(edit)
    replica.pledge = past.head
    replica.past = undefined
  }
  const repair = Object.keys(root.counts).length ? undefined : transplant(root, log.head, base)
  if (repair) publish(replica, repair)
  replica.root = base
}

/** Takes in a revision that came in full. */
export function receiveWhole(replica: Replica, whole: Whole): void {
  const { log } = replica
  if (knows(log, whole.id) || whole.lineage > log.lineage) return
  const revision = fromWhole(whole, log.head.state)
  const isNewLineage = revision.lineage < log.lineage
  replica.quiet = 0
  log.addRevision(revision)
  if (isNewLineage) join(replica, revision)
  placeOrphans(replica)
}

/** The edit to build on, because its author will not replay it or has not in time. */
function anchorOf({ log, host }: Replica): Edit | undefined {
  const waiting = log.unsettled().filter((edit) => edit.hasIntent && !edit.isOwn)
  return (
    waiting.find((edit) => host.hasLeft(edit.author)) ?? waiting.find((edit) => edit.waited > 1)
  )
}

function moveHead({ log, pledge = log.head }: Replica): void {
  const tips = log.tips.filter((tip) => keepsAll(tip, log.head) && keepsAll(tip, pledge))
  log.head = best(tips) ?? log.head
}

/** Publishes a repair if this tab has one to offer, and moves the head as far as it can go. */
export function advance(replica: Replica): void {
  const { log, host } = replica
  // A tab that only watches leaves the repair to those that race, unless they fail to make it.
  const concerns = (edit: Edit): boolean =>
    !!edit.isOwn || edit.waited > 1 || host.hasLeft(edit.author)
  const owes = (tip: Revision): boolean =>
    Object.keys(tip.debts).some((debt) => log.edits.get(debt)?.rerun)
  if (mayRepair(replica) && (log.unsettled().some(concerns) || log.tips.some(owes))) {
    const { repair, work } = findRepair(log, anchorOf(replica))
    replica.work += work + (repair ? WORK_PER_REPAIR : 0)
    if (repair) publish(replica, repair)
  }
  moveHead(replica)
}

/** Puts off repairs until the next tick, because more news is waiting to be read. */
export function holdRepairs(replica: Replica): void {
  replica.work = WORK_PER_TICK
}

export const mayRepair = ({ work }: Replica): boolean => work < WORK_PER_TICK

export const isSettled = ({ log }: Replica): boolean =>
  log.tips.length === 1 && log.tips[0] === log.head && !log.unsettled().length

/** Ends the wait for silent tabs: merges their edits, and gives up those that nobody has. */
export function force(replica: Replica): void {
  const { log, host } = replica
  const anchor = anchorOf(replica)
  let base = best(log.tips.filter((tip) => anchor && holds(tip, anchor))) ?? best(log.tips)!
  for (let next; (next = forceNext(base, log));) base = publish(replica, next)

  const rest = [...log.tips, log.head].filter((other) => !keepsAll(base, other))
  if (rest.length) {
    const repair = startRepair(base)
    for (const [author, count] of rest.flatMap(({ counts }) => Object.entries(counts))) {
      repair.counts[author] = Math.max(count, countOf(repair.counts, author))
    }
    publish(replica, repair)
    host.conflict(['state'])
  }
  log.forget((edit) => log.open.has(edit) && !log.tips.some((tip) => holds(tip, edit)))
  replica.pledge = undefined
  moveHead(replica)
}

/** To be called at intervals while there is work or the replica is not settled. */
export function tick(replica: Replica): void {
  const waiting = replica.log.unsettled()
  for (const edit of waiting) edit.waited++
  replica.work = 0
  replica.quiet++
  advance(replica)
  const isOverdue =
    replica.quiet > QUIET_PATIENCE || waiting.some((edit) => edit.waited > TOTAL_PATIENCE)
  if (isOverdue && !isSettled(replica)) force(replica)
  if (replica.quiet > QUIET_PATIENCE) replica.orphans.clear()
}
