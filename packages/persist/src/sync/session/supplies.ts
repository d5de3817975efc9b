// What a tab hands to one that lacks it, and what it leaves behind.
import { toWhole, type News } from '../protocol/news.js'
import { stepsOf } from '../protocol/rebase.js'
import { placeOrphans, receive, receiveWhole } from '../protocol/receive.js'
import type { Replica } from '../protocol/replica.js'
import { covers, outgrows, type Heading } from '../protocol/revision.js'
import { noteGap, recentOf } from '../protocol/trail.js'
import type { Supplies } from './messages.js'

// Each costs a closing page one more run of its updaters.
const MAX_PROBES = 100

/** What a tab with the tips `theirs` may lack. Nothing is known of one with none. */
export function suppliesFor({ log, trail }: Replica, theirs: Heading[]): Supplies {
  const known = theirs.filter(({ lineage }) => lineage === log.lineage)
  const whole = log.tips.filter((tip) => !known.some((their) => outgrows(their, tip))).map(toWhole)
  const traces = new Set(whole.length ? recentOf(trail) : [])
  for (const trace of trail.traces.values()) {
    const { edit, reach } = trace.news
    if (edit && [...known, ...log.tips].some((tip) => !covers(tip, reach))) traces.add(trace)
  }
  const { check, blindUntil } = trail
  return { whole, recent: [...traces].map(({ news }) => news), check, blindUntil }
}

/** Gives whether any of them was new. */
export function takeSupplies(replica: Replica, supplies: Supplies): boolean {
  const { whole = [], recent = [], check, blindUntil = '' } = supplies
  const { log, trail } = replica
  const { lineage } = log
  let isNew = recent.some(({ id }) => !trail.traces.has(id))
  for (const news of recent) receive(replica, news)
  for (const revision of whole) {
    if (!receiveWhole(replica, revision)) continue
    isNew = true
    // It came without the traces from before that check, which this tab may never have heard.
    const isUnheard = ([author, id]: [string, string]): boolean =>
      id > (log.head.reach[author] ?? '')
    noteGap(trail, Object.entries(check!.reach).some(isUnheard) ? check!.at : blindUntil)
    // What it writes on top of that revision may lack what its own read had.
    const at = check!.at < trail.check.at && log.lineage < lineage ? check!.at : trail.check.at
    trail.check = { at, reach: { ...trail.check.reach, ...check!.reach } }
  }
  placeOrphans(replica)
  return isNew
}

/**
 * The updaters go with their tab, and one of its latest edits may have raced with that of another tab
 * which leaves too. So it tells which numbers they add to, and any tab can settle that race.
 */
export function lastWords({ log, trail }: Replica): News[] {
  const own = recentOf(trail).filter(({ id }) => log.edits.get(id)?.rerun)
  return own.slice(-MAX_PROBES).flatMap((trace) => {
    const steps = stepsOf(log.edits.get(trace.id)!)
    return steps.length ? (trace.news = { ...trace.news, edit: { hasIntent: true, steps } }) : []
  })
}
