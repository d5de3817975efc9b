// What tabs agree on. An edit is what one tab changed between two of its writes. A revision is a
// snapshot, and says which edits it holds: that is how each of them comes to count exactly once.
import type { Stamp } from './stamp.js'

/** For each author, how many edits. They are always taken in their author's order. */
export type Counts = Record<string, number>

/** Runs an edit's updaters on another snapshot. May throw. */
export type Rerun = (state: unknown) => unknown

/** A change from one snapshot to another. */
export interface Delta {
  before: unknown
  after: unknown
  /** It was made by updaters, so it may mean something else on another snapshot. */
  hasIntent?: boolean
  /** Only in the tab that made it, since functions cannot be sent. */
  rerun?: Rerun
}

export interface Edit extends Delta {
  id: Stamp
  author: string
  /** Its number among its author's edits, from 1. */
  number: number
  /** The edits that its author had seen. */
  seen: Counts
  weight: number
  /** For how many ticks some tip has lacked it. */
  waited: number
  isOwn?: boolean
  isReported?: boolean
}

export interface Revision {
  id: Stamp
  /**
   * The tab whose read of the storage it descends from. A record does not tell which edits are in
   * it, so `counts` start from that read, and revisions of two lineages cannot be compared.
   */
  lineage: Stamp
  state: unknown
  counts: Counts
  /**
   * Edits that were merged without the replay they needed, each with the revision that did so. An
   * author that was only frozen makes up for it.
   */
  debts: Record<Stamp, Stamp>
  /** How many conflicts it took to get here. */
  losses: number
  weight: number
  /** The tab that made it. */
  maker?: Stamp
  parent?: Stamp
  /** Set if only this tab knows it: the revision that it was built on, which the others know. */
  origin?: Revision
}

export const countOf = (counts: Counts, author: string): number => counts[author] ?? 0

export const holds = ({ counts }: Revision, edit: Edit): boolean =>
  countOf(counts, edit.author) >= edit.number

export const covers = (a: Counts, b: Counts): boolean =>
  Object.keys(b).every((author) => countOf(a, author) >= b[author]!)

const total = ({ counts }: Revision): number => Object.values(counts).reduce((a, b) => a + b, 0)

/** Positive if `a` holds more edits than `b`, or owes fewer. */
export const lead = (a: Revision, b: Revision): number =>
  total(a) - total(b) || Object.keys(b.debts).length - Object.keys(a.debts).length

/** The one that every tab would choose. */
export const best = (revisions: Revision[]): Revision | undefined =>
  [...revisions].sort((a, b) => lead(b, a) || a.losses - b.losses || (a.id < b.id ? 1 : -1))[0]

/** The authors that stand for a change found in the storage, rather than for a tab. */
export const OUTSIDE = '~'

export const isOutside = (author: string): boolean => author.startsWith(OUTSIDE)
