// What tabs agree on. An edit is what one tab changed between two of its writes. A revision is a
// snapshot that says which edits it holds, and is only ever made by adding to another one edits that
// it lacks. That is why no edit can count twice.
import type { Stamp } from './stamp.js'

/** For each author, the latest edit that is held. They are always taken in their author's order. */
export type Reach = Record<Stamp, Stamp>

/** The keys that lead to a value. An item of a list goes by its `id`, if it has one. */
export type Path = unknown[]

/** A change from one snapshot to another. */
export interface Delta {
  before: unknown
  after: unknown
  /** Those two are an excerpt, and not whole snapshots. */
  isExcerpt?: boolean
  /** It was made by updaters, so it may mean something else on another snapshot. */
  hasIntent?: boolean
  /** Runs them on another snapshot, and may throw. Only in their tab, as functions cannot be sent. */
  rerun?: (state: unknown) => unknown
  /** The numbers that they add to, whatever those are. That much any tab can do in their place. */
  steps?: Path[]
}

/** Where an edit stands among those of its author. */
export interface Turn {
  id: Stamp
  author: Stamp
  /** The author's edit before this one. Empty for the first. */
  previous: Stamp
}

export interface Edit extends Delta, Turn {
  /** The edits that its author had seen, as far as that is known. */
  seen: Reach
  weight: number
  /** For how many ticks some tip has lacked it. */
  waited: number
  /** It was made on top of a guess, and may need what that brings. */
  isLoose?: boolean
  isOwn?: boolean
  isReported?: boolean
}

/** A revision without its snapshot. */
export interface Heading {
  id: Stamp
  /**
   * When the storage was read that it descends from. Every edit from before then counts as held, since
   * the record may have had it. So the oldest lineage can take the most, and all tabs move to it.
   */
  lineage: Stamp
  reach: Reach
  /** How many edits have been added since that read. */
  size: number
  /** How many times a change has been added that was found in the storage. */
  finds: number
  /** When the latest of those was read. */
  foundAt?: Stamp
  /** By edit, the values that were left out for want of a replay. Its author makes up for them. */
  debts: Record<Stamp, Path[]>
  /** How many conflicts it took to get here. */
  losses: number
}

export interface Revision extends Heading {
  state: unknown
  weight: number
  parent?: Stamp
}

export function reachOf({ reach, lineage }: Heading, author: Stamp): Stamp {
  return reach[author]! > lineage ? reach[author]! : lineage
}

export const holds = (revision: Heading, { id, author }: Turn): boolean =>
  id <= reachOf(revision, author)

export const isNext = (revision: Heading, turn: Turn): boolean =>
  !holds(revision, turn) && turn.previous <= reachOf(revision, turn.author)

export const covers = (revision: Heading, reach: Reach): boolean =>
  Object.keys(reach).every((author) => reach[author]! <= reachOf(revision, author))

/** Positive if `a` holds more than `b`, or owes less. */
export const lead = (a: Heading, b: Heading): number =>
  a.size - b.size || a.finds - b.finds || Object.keys(b.debts).length - Object.keys(a.debts).length

/** The one that every tab would choose. */
export const best = <T extends Heading>(revisions: T[]): T | undefined =>
  [...revisions].sort((a, b) => lead(b, a) || a.losses - b.losses || (a.id < b.id ? 1 : -1))[0]

/** Whether a tab that has `a` has no use for `b`, which is of the same lineage. */
export const outgrows = (a: Heading, b: Heading): boolean =>
  covers(a, b.reach) && (!covers(b, a.reach) || best([a, b])!.id === a.id)
