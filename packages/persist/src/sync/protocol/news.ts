// Revisions as they are sent, and how a tab rebuilds them from what it has.
import { excerptOf, weightOf, type Sides } from '../data/excerpt.js'
import { pack, unpack, type Parcel } from '../data/parcel.js'
import { applyPatch, diff, type Patch } from '../data/patch.js'
import { isVoid, latestOf, type Log } from './log.js'
import { rebase } from './rebase.js'
import { isNext, type Edit, type Heading, type Revision, type Turn } from './revision.js'
import type { Stamp } from './stamp.js'

/**
 * A revision as its difference from its parent: `reach` has only the entries that differ, and `debts`
 * is left out if it does not. The excerpt is for tabs that lack the parent, so an edit is of use to
 * every tab that hears it, even if its author is gone by then.
 */
export interface News extends Omit<Heading, 'debts'> {
  debts?: Heading['debts']
  /** Absent for a loose edit, which makes no revision. */
  parent?: Stamp
  patch?: Patch
  excerpt: Parcel
  weight: number
  /** If it only adds edits to its parent: how many, and the first of each author. */
  adds?: { count: number; turns: Turn[] }
  /** Present if that is one new edit. */
  edit?: Pick<Edit, 'hasIntent' | 'steps'>
}

/** A revision in full, for a tab that has nothing to build it from. */
export interface Whole extends Heading {
  parcel: Parcel
}

export function headingOf(heading: Heading): Heading {
  const { id, lineage, reach, size, finds, foundAt, debts, losses } = heading
  return { id, lineage, reach, size, finds, foundAt, debts, losses }
}

export function toNews(parent: Revision, next: Revision): News {
  const patch = diff(parent.state, next.state)
  const changed = Object.keys({ ...parent.reach, ...next.reach })
    .filter((author) => parent.reach[author] !== next.reach[author])
    .map((author) => [author, next.reach[author] ?? ''])
  return {
    ...headingOf(next),
    reach: Object.fromEntries(changed),
    debts: next.debts === parent.debts ? undefined : next.debts,
    parent: parent.id,
    patch,
    excerpt: pack(patch ? excerptOf(parent.state, next.state, patch) : [null, null]),
    weight: weightOf(parent.state, patch),
  }
}

export const sidesOf = ({ excerpt }: News): Sides => unpack(excerpt) as Sides

export function fromNews(parent: Revision, news: News): Revision {
  const { debts = parent.debts, weight } = news
  const heading = headingOf({ ...news, debts, reach: { ...parent.reach, ...news.reach } })
  return { ...heading, weight, state: applyPatch(parent.state, news.patch), parent: parent.id }
}

export const toWhole = (revision: Revision): Whole => ({
  ...headingOf(revision),
  parcel: pack(revision.state),
})

/** Its state is made of the parts of `known` wherever those are equal. */
export const fromWhole = (whole: Whole, known: unknown): Revision => ({
  ...headingOf(whole),
  weight: 0,
  state: applyPatch(known, diff(known, unpack(whole.parcel))),
})

export function editOf(news: News, [before, after]: Sides): Edit {
  const { adds, edit, weight, parent } = news
  const rest = { weight, isLoose: !parent, isExcerpt: true, seen: {}, waited: 0 }
  return { ...adds!.turns[0]!, ...edit, before, after, ...rest }
}

/**
 * What `news` makes of a revision that this tab has, in place of the parent that it lacks. Any will do
 * that lacks just those edits, and that the change fits without a clash. That keeps what was settled
 * by replays in another lineage, or on top of a lost revision, by tabs that may be gone. Unless
 * it `maySearch`, only the mirror of the parent is tried.
 */
export function mirrorOf(
  log: Log,
  news: News,
  [before, after]: Sides,
  maySearch: boolean,
): Revision | undefined {
  const { id, weight, adds } = news
  if (!adds) return undefined
  const likeliest = log.mirrors.get(news.parent!)
  for (const parent of [...(likeliest ? [likeliest] : []), ...(maySearch ? latestOf(log) : [])]) {
    if (isVoid(log, parent) || !adds.turns.every((turn) => isNext(parent, turn))) continue
    const { state, owed } = rebase({ before, after, hasIntent: true }, parent.state)
    const reach = { ...parent.reach, ...news.reach }
    if (!owed) return { ...parent, id, weight, state, reach, size: parent.size + adds.count }
  }
  return undefined
}
