// The latest changes of all tabs. They tell in which places a record may be out of date, so that a
// write which came late or was made on a stale view is never taken for someone changing data back.
import type { Sides } from '../data/excerpt.js'
import { EVERYTHING } from '../data/mask.js'
import type { Log } from './log.js'
import type { News } from './news.js'
import type { Reach } from './revision.js'
import { createShelf, type Shelf } from './shelf.js'
import { newStamp, type Stamp } from './stamp.js'

// Sorts after every stamp.
const NOT_YET = '~'

export interface Trace {
  id: Stamp
  weight: number
  news: News
  sides: Sides
  /** The first check that came after it. */
  checkedAt: Stamp
}

/** A moment at which the tabs had long been quiet, and agreed with each other and with the record. */
export interface Check {
  at: Stamp
  reach: Reach
}

export interface Trail {
  traces: Shelf<Trace>
  check: Check
  /** Set while other tabs write: the earliest check that one of their writes may go back to. */
  since?: Stamp
  /** Some of the traces that were checked until then are missing. */
  blindUntil: Stamp
}

export function createTrail(readAt: Stamp): Trail {
  const trail: Trail = {
    traces: createShelf(({ checkedAt }) => (noteGap(trail, checkedAt), true)),
    check: { at: readAt, reach: {} },
    blindUntil: '',
  }
  return trail
}

export function noteGap(trail: Trail, until: Stamp): void {
  if (until > trail.blindUntil) trail.blindUntil = until
}

export function addTrace(trail: Trail, news: News, sides: Sides): Trace {
  const trace = { id: news.id, weight: news.weight, news, sides, checkedAt: NOT_YET }
  trail.traces.put(trace)
  return trace
}

/** Notes that another tab writes, with a state that has all that was checked until `checkedAt`. */
export function contest(trail: Trail, checkedAt: Stamp = trail.check.at): void {
  trail.since = [checkedAt, trail.since ?? trail.check.at].sort()[0]
}

export function noteCheck(trail: Trail, reach: Reach): void {
  const at = newStamp()
  for (const trace of trail.traces.values()) if (trace.checkedAt === NOT_YET) trace.checkedAt = at
  if (trail.blindUntil === NOT_YET) trail.blindUntil = at
  trail.check = { at, reach }
  trail.since = undefined
}

/** The traces that the record may not show, or that a tab which opened lately may not know of. */
export const recentOf = ({ traces, check, since = check.at }: Trail): Trace[] =>
  [...traces.values()].filter(({ checkedAt }) => checkedAt > since)

/**
 * The changes that the record may hold in any mixture, or the latest `limit` of them. There are none
 * while this tab writes alone.
 */
export function touchesOf(
  { trail, log }: { trail: Trail; log: Log },
  counts: (trace: Trace) => boolean,
  limit: number = Infinity,
): Sides[] {
  if (!trail.since) return []
  // A find that the head has gone on without has to be found again.
  const isDropped = ({ news }: Trace): boolean =>
    !Object.keys(news.reach).length && (news.foundAt ?? '') > (log.head.foundAt ?? '')
  if (trail.since < trail.blindUntil && limit === Infinity) return [EVERYTHING]
  return recentOf(trail)
    .slice(-limit)
    .flatMap((trace) => (counts(trace) && !isDropped(trace) ? [trace.sides] : []))
}
