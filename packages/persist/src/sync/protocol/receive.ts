// Taking in what other tabs have published, in any order and any number of times.
import { mask } from '../data/mask.js'
import { isSameData } from '../data/same-data.js'
import { addEdit, addMirror, addRevision, replant } from './log.js'
import { editOf, fromNews, fromWhole, mirrorOf, sidesOf, type News, type Whole } from './news.js'
import { isRipe, type Replica } from './replica.js'
import { covers, type Revision } from './revision.js'
import type { Stamp } from './stamp.js'
import { addTrace, type Trace } from './trail.js'

/** Whether this tab has that revision in its present lineage. */
export const knows = ({ log }: Replica, id: Stamp): boolean =>
  log.revisions.get(id)?.lineage === log.lineage

/** Rebuilds the revision of `news` if its parent is there. */
function place(replica: Replica, { id, news }: Trace): boolean {
  const { log } = replica
  if (!news.parent || !knows(replica, news.parent)) return false
  const parent = log.revisions.get(news.parent)!
  const revision = knows(replica, id) ? log.revisions.get(id)! : fromNews(parent, news)
  const edit = log.edits.get(id)
  const whole = { before: parent.state, after: revision.state, isExcerpt: false }
  if (edit?.isExcerpt) Object.assign(edit, whole, { seen: parent.reach })
  if (!knows(replica, id)) addRevision(log, revision)
  return true
}

function reflect(replica: Replica, trace: Trace): boolean {
  const { log, searched } = replica
  const { id, news, sides } = trace
  const edit = log.edits.get(id)
  if (log.mirrors.has(id) || knows(replica, id) || (edit && !isRipe(replica, edit))) return false
  const mirror = mirrorOf(log, news, sides, !searched.has(trace))
  searched.add(trace)
  if (mirror) addMirror(log, mirror)
  return !!mirror
}

/** Places all the news that can be, and mirrors the rest. */
export function placeOrphans(replica: Replica): void {
  const { log, trail, orphans } = replica
  for (let left = Infinity; orphans.size < left;) {
    left = orphans.size
    for (const trace of orphans) if (place(replica, trace)) orphans.delete(trace)
  }
  for (let isGrowing = true; isGrowing;) {
    isGrowing = false
    for (const trace of orphans) {
      if (reflect(replica, trace)) isGrowing = true
      // One of this lineage may yet be placed, and be the parent of a tip.
      const isDone = log.mirrors.has(trace.id) && trace.news.lineage !== log.lineage
      if (isDone || !trail.traces.has(trace.id)) orphans.delete(trace)
    }
  }
}

/** Call `placeOrphans` after the last. */
export function receive(replica: Replica, news: News): void {
  const { log, trail } = replica
  const trace = trail.traces.get(news.id) ?? addTrace(trail, news, sidesOf(news))
  if (trace.news === news) replica.quiet = 0
  if (news.edit && !log.edits.has(news.id)) addEdit(log, editOf(news, trace.sides))
  if (news.edit?.steps) {
    trace.news = news
    log.edits.get(news.id)!.steps = news.edit.steps
  }
  replica.orphans.add(trace)
}

/**
 * Whether this tab has read something that `revision` lacks, in a place that its lineage never touched.
 * That is the work of a tab which its tabs have yet to hear, and to join them now would take it back.
 */
function isShortOfRead({ read, trail, host }: Replica, { state, lineage }: Revision): boolean {
  if (!read || !host.mergesWrites) return false
  const traces = [...trail.traces.values()].filter(({ news }) => news.lineage === lineage)
  const touches = traces.map(({ sides }) => sides)
  return !isSameData(mask(state, read.state, touches), state)
}

/** Takes in a revision that came in full. False if it was of no use. Call `placeOrphans` next. */
export function receiveWhole(replica: Replica, whole: Whole): boolean {
  const { log, trail, orphans, former, pledge = {} } = replica
  if (knows(replica, whole.id) || whole.lineage > log.lineage) return false
  const isUnfit = (former && whole.lineage > former.lineage) || !covers(whole, pledge)
  if (whole.lineage < log.lineage && isUnfit) return false
  const revision = fromWhole(whole, log.head.state)
  if (whole.lineage < log.lineage && replica.read) {
    const isShort = isShortOfRead(replica, revision)
    replica.read.ticks = isShort ? (replica.read.ticks ?? 0) : undefined
    if (isShort) return false
  }
  replica.quiet = 0
  if (whole.lineage === log.lineage) addRevision(log, revision)
  else {
    replant(log, revision)
    replica.pledge = undefined
    replica.searched.clear()
    for (const trace of trail.traces.values()) orphans.add(trace)
  }
  return true
}
