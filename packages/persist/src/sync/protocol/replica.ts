// One tab's side of the agreement. It needs no leader and no lock:
//
// 1. A tab publishes each edit as a revision on top of its head. The edit is whole in that one
//    message, and a tab that has heard it keeps it until every tip holds it. So none is lost.
// 2. Edits made at the same time give several tips. Each tab that has a part in them adds to the
//    tips what it can, and publishes the result if that holds more than any revision so far.
// 3. Only its author can replay an edit. If that tab stays silent, the others replay theirs on top
//    of it instead. If two stay silent, their edits are merged, which leaves a conflict and a debt.
import { addEdit, addRevision, createLog, isSettled, replant, unsettled, type Log } from './log.js'
import { editOf, fromNews, sidesOf, toNews, type News } from './news.js'
import {
  aroundStuck,
  canRepay,
  choose,
  extendAll,
  forceIn,
  makeAnchor,
  startRepair,
  type Repair,
} from './repair.js'
import { best, covers, reachOf, type Delta, type Edit, type Revision } from './revision.js'
import { newStamp, type Stamp } from './stamp.js'
import { addTrace, createTrail, type Trace, type Trail } from './trail.js'

/** Ticks within which a message is taken to arrive, if both tabs are running. */
export const DELIVERY = 8
/** Ticks with no news after which an edit is merged without its author. */
export const PATIENCE = 20
// The same for tabs that are never quiet.
const TOTAL_PATIENCE = 240
// How many edits may be rebased between two ticks. Repairs beyond that are joined into one.
const WORK_PER_TICK = 2000
// What a repair costs beside that: a message, a write, and an answer from every other tab.
const WORK_PER_REPAIR = 50

export interface ReplicaHost {
  /** Whether a write keeps what other tabs have stored, so that a read misses next to nothing. */
  mergesWrites: boolean
  publish(news: News): void
  conflict(paths: string[]): void
  /** Whether that tab has said that it is gone. */
  hasLeft(tab: Stamp): boolean
  /** Whether a guess that this edit of the tab's own was made on is still open. */
  isGuessing(edit: Edit): boolean
}

export interface Replica {
  id: Stamp
  log: Log
  trail: Trail
  host: ReplicaHost
  /** This tab's latest edit. Empty before the first. */
  lastEdit: Stamp
  /** The latest revision that this tab has made of others' edits or of a find. */
  lastRepair?: Stamp
  /**
   * The lineage that this tab has just left. Its tabs get time to answer before this one joins a
   * younger lineage, which takes this tab's edits for held and may have been read without them.
   */
  former?: { lineage: Stamp; ticks: number }
  /**
   * What this tab read from the storage. An older lineage has to account for it, or else its tabs get
   * time to hear what is on its way to them. `ticks` counts from the first that was turned down.
   */
  read?: { state: unknown; ticks?: number }
  /** The edits that a lineage could not take in. This tab returns to none that still lacks them. */
  pledge?: Revision['reach']
  /** News whose parent has not arrived. */
  orphans: Set<Trace>
  /** Those for which a search has found no mirror since the last tick. */
  searched: Set<Trace>
  work: number
  /** Ticks since the last news. */
  quiet: number
}

function rootOf(state: unknown, id: Stamp, reach: Revision['reach']): Revision {
  return { id, lineage: id, state, reach, size: 0, finds: 0, debts: {}, losses: 0, weight: 0 }
}

export function createReplica(id: Stamp, state: unknown, host: ReplicaHost): Replica {
  const [log, trail] = [createLog(rootOf(state, id, {})), createTrail(id)]
  return {
    id,
    log,
    trail,
    host,
    lastEdit: '',
    read: { state },
    orphans: new Set(),
    searched: new Set(),
    work: 0,
    quiet: 0,
  }
}

/**
 * Starts a lineage with `state`, which has just been read from the storage. The edits that this tab
 * has shown are kept and still claimed, for the case that their lineage turns out to live on.
 */
export function restart(replica: Replica, state: unknown): void {
  const { id, log, lastEdit, orphans } = replica
  replica.former = { lineage: replica.former?.lineage ?? log.lineage, ticks: 0 }
  log.head = rootOf(state, newStamp(true), { ...log.head.reach, [id]: lastEdit })
  replica.read = { state }
  replica.quiet = 0
  orphans.clear()
  replant(log, log.head)
}

function send(replica: Replica, news: News): void {
  addTrace(replica.trail, news, sidesOf(news))
  replica.quiet = 0
  replica.host.publish(news)
}

/** Publishes `delta` as the edit `id`. Unless it starts from the head, it is loose. */
export function commit(replica: Replica, delta: Delta, id: Stamp): void {
  const { id: author, log, lastEdit: previous } = replica
  const { head } = log
  const isLoose = delta.before !== head.state || previous > reachOf(head, author)
  const reach = { ...head.reach, [author]: id }
  const next = { ...head, id, reach, size: head.size + 1, state: delta.after, parent: head.id }
  const news = toNews({ ...head, state: delta.before }, next)
  news.adds = { count: 1, turns: [{ id, author, previous }] }
  news.edit = { hasIntent: delta.hasIntent }
  if (isLoose) news.parent = news.patch = undefined
  const own = { ...delta, isExcerpt: false, isOwn: true, seen: head.reach }
  addEdit(log, { ...editOf(news, [delta.before, delta.after]), ...own })
  if (!isLoose) addRevision(log, (log.head = { ...next, weight: news.weight }))
  replica.lastEdit = id
  send(replica, news)
}

function publish(replica: Replica, repair: Repair): Revision {
  const { log, host } = replica
  const { base, added } = repair
  const parent = log.tips.includes(base) ? base : best(log.tips)!
  const news = toNews(parent, repair)
  if (parent === base && added.length && !news.debts && !repair.conflicts.size) {
    const firsts = new Map([...added].reverse().map((turn) => [turn.author, turn]))
    news.adds = { count: added.length, turns: [...firsts.values()] }
  }
  // Built as the others will build it, so that even the order of keys is the same.
  const revision = fromNews(parent, news)
  addRevision(log, revision)
  replica.lastRepair = revision.id
  send(replica, news)
  for (const [edit, paths] of repair.conflicts) {
    if (!edit.isReported) host.conflict(paths)
    edit.isReported = true
  }
  return revision
}

/**
 * Publishes the head with `state`, which has a change that was found in the storage. That is no edit,
 * so it cannot be added twice: of several such revisions one wins, and what it lacks is found again.
 */
export function commitFind(replica: Replica, state: unknown, foundAt: Stamp): void {
  const { head } = replica.log
  publish(replica, { ...startRepair(head), state, foundAt, finds: head.finds + 1 })
  moveHead(replica.log)
}

function moveHead(log: Log): void {
  log.head = best(log.tips.filter((tip) => covers(tip, log.head.reach))) ?? log.head
}

/** Whether a loose edit has waited long enough for the change that it was made on. */
export const isRipe = ({ host }: Replica, edit: Edit): boolean =>
  !edit.isLoose || (edit.isOwn ? !host.isGuessing(edit) : edit.waited > DELIVERY + 1)

const isStuck = ({ host }: Replica, edit: Edit): boolean =>
  !edit.isOwn && (edit.waited > 1 || host.hasLeft(edit.author))

/** Publishes a repair if this tab has one to offer, and moves the head as far as it can go. */
export function advance(replica: Replica): void {
  const { log } = replica
  const edits = unsettled(log).filter((edit) => isRipe(replica, edit))
  const stuck = edits.filter((edit) => isStuck(replica, edit))
  const owes = ({ debts }: Revision): boolean =>
    Object.keys(debts).some((debt) => canRepay(log.edits.get(debt)))
  // A tab that only watches leaves the repair to those that race, unless they fail to make it.
  const isConcerned = stuck.length || edits.some(({ isOwn }) => isOwn) || log.tips.some(owes)
  if (isConcerned && replica.work < WORK_PER_TICK) {
    const repairs = extendAll(log, edits)
    const repair = choose(log, repairs, stuck)
    replica.work += repairs.reduce((sum, { work }) => sum + work, repair ? WORK_PER_REPAIR : 0)
    if (repair) publish(replica, repair)
  }
  moveHead(log)
}

/** Puts off repairs until the next tick, because more news is waiting to be read. */
export function holdRepairs(replica: Replica): void {
  replica.work = WORK_PER_TICK
}

/** Ends the wait for silent tabs, and merges their edits. */
export function force(replica: Replica): void {
  const { log } = replica
  const edits = unsettled(log)
  const stuck = edits.filter((edit) => isStuck(replica, edit))
  const repair = aroundStuck(extendAll(log, edits), stuck)
  forceIn(repair, log)
  if (log.tips.every((tip) => !covers(tip, repair.reach))) publish(replica, repair)
  moveHead(log)
}

/**
 * To be called at intervals while there is work or the replica is not settled. False if it never will
 * be, because no tab has answered with an edit that it lacks. To skip that edit would lose it, since a
 * frozen tab may have it, so the tab has to start over from the record.
 */
export function tick(replica: Replica): boolean {
  const { log } = replica
  const waiting = unsettled(log)
  for (const edit of waiting) edit.waited++
  if (replica.former && ++replica.former.ticks > DELIVERY) replica.former = undefined
  if (replica.read?.ticks !== undefined && ++replica.read.ticks > DELIVERY + 2)
    replica.read = undefined
  replica.searched.clear()
  replica.work = 0
  replica.quiet++
  // By then its author would have replayed it, and a loose one has had its time.
  if (replica.quiet === DELIVERY + 2) makeAnchor(log, waiting)
  advance(replica)
  const isOverdue =
    replica.quiet > PATIENCE || waiting.some(({ waited }) => waited > TOTAL_PATIENCE)
  if (!isOverdue || isSettled(log)) return true
  force(replica)
  if (isSettled(log) || !replica.quiet) return true
  const marks = [...log.tips, log.head].flatMap(({ reach }) => Object.entries(reach))
  for (const { author, id } of waiting) marks.push([author, id])
  replica.pledge = Object.fromEntries(marks.sort(([, a], [, b]) => (a < b ? -1 : 1)))
  return false
}
