// Revisions as they are sent, and how a tab rebuilds them from what it has.
import { basisOf } from '../data/basis.js'
import { pack, unpack, type Parcel } from '../data/parcel.js'
import { applyPatch, diff, type Patch } from '../data/patch.js'
import type { Log } from './log.js'
import { countOf, isOutside, type Edit, type Revision } from './revision.js'

// How far back to look for a snapshot that a stranger's edit fits.
const MAX_SEARCH = 200

/** A revision as its difference from its parent. */
export interface News extends Omit<Revision, 'state' | 'origin' | 'debts'> {
  /** `counts` are only those that differ from the parent's, and `debts` are left out if they do not. */
  debts?: Revision['debts']
  patch: Patch | undefined
  /** Tells which other snapshots the patch fits. */
  print: number
  /** Present if the patch is one new edit. */
  edit?: Pick<Edit, 'author' | 'number' | 'hasIntent'>
}

/** A revision in full, for a tab that has nothing to build it from. */
export interface Whole extends Omit<Revision, 'state' | 'origin'> {
  parcel: Parcel
}

export function toNews(parent: Revision, next: Revision): News {
  const { id, lineage, losses, maker, counts, debts } = next
  const patch = diff(parent.state, next.state)
  const { print, weight } = basisOf(parent.state, patch)
  const risen = Object.entries(counts).filter(([author, n]) => n !== parent.counts[author])
  const news: News = {
    id,
    lineage,
    losses,
    maker,
    weight,
    patch,
    print,
    parent: parent.id,
    counts: {},
  }
  news.counts = Object.fromEntries(risen)
  if (debts !== parent.debts) news.debts = debts
  return news
}

export function fromNews(parent: Revision, news: News): Revision {
  const { id, lineage, losses, maker, weight, debts = parent.debts } = news
  const state = applyPatch(parent.state, news.patch)
  const counts = { ...parent.counts, ...news.counts }
  return { id, lineage, losses, maker, weight, debts, state, counts, parent: parent.id }
}

export function toWhole({ id, lineage, losses, maker, debts, counts, state }: Revision): Whole {
  return { id, lineage, losses, maker, debts, counts, weight: 0, parcel: pack(state) }
}

/** Its state is made of the parts of `known` wherever those are equal. */
export const fromWhole = ({ parcel, ...rest }: Whole, known: unknown): Revision => ({
  ...rest,
  state: applyPatch(known, diff(known, unpack(parcel))),
})

/** The edit that led from `parent` to `revision`. */
export function editOf(news: News, parent: Revision, revision: Revision): Edit {
  const { author, number, hasIntent } = news.edit!
  const { id, weight, state: after } = revision
  const { state: before, counts: seen } = parent
  return { id, author, number, hasIntent, weight, before, after, seen, waited: 0 }
}

const recentOf = ({ revisions }: Log): Revision[] =>
  [...revisions.values()].slice(-MAX_SEARCH).reverse()

/** The snapshots that a revision of another lineage may have been made on, the likeliest first. */
function likelyParents(log: Log, { parent, lineage, edit }: News): Revision[] {
  const recent = recentOf(log).filter((known) => known.lineage === log.lineage)
  const isNext = ({ counts }: Revision): boolean =>
    !!edit && countOf(counts, edit.author) === edit.number - 1
  // A lineage begins with what was stored at the time.
  const roots = parent === lineage ? recent.filter(({ id, origin }) => id < lineage && !origin) : []
  return [...recent.filter(({ id }) => id === parent), ...roots, ...recent.filter(isNext)]
}

/**
 * The read that this lineage began with may hold the edits of an older one already, and any read may
 * hold what another tab found in the storage.
 */
const mayCountTwice = (log: Log, { lineage, counts }: News): boolean =>
  lineage < log.lineage || Object.keys(counts).some(isOutside)

const fits = ({ state }: Revision, { patch, print }: News): boolean =>
  basisOf(state, patch).print === print

/**
 * Takes in just the edit of a revision whose parent is unknown, if a tip lacks it. An edit is only a
 * difference, so any snapshot that its patch fits will do, whichever edits that one holds.
 */
export function salvage(log: Log, news: News): void {
  const { edit, id } = news
  if (!edit || log.edits.has(id) || mayCountTwice(log, news)) return
  if (log.tips.every(({ counts }) => countOf(counts, edit.author) >= edit.number)) return
  const parent = recentOf(log).find((known) => fits(known, news))
  if (parent) log.addEdit({ ...editOf(news, parent, fromNews(parent, news)), seen: {} })
}

/**
 * Takes in a revision whose parent is unknown, such as that of a tab which has only just opened, and
 * may close before it has met the others. It is rebuilt on a snapshot that its patch fits.
 */
export function adopt(log: Log, news: News): void {
  const { edit, id } = news
  if (mayCountTwice(log, news)) return
  const made = log.revisions.get(id)
  const improves = made?.parent !== news.parent && log.revisions.has(news.parent!)
  if (made?.lineage === log.lineage && !improves) return
  const parent = likelyParents(log, news).find((known) => fits(known, news))
  if (!parent || (made?.lineage === log.lineage && parent.id !== news.parent)) return
  const revision = fromNews(parent, { ...news, lineage: log.lineage, debts: undefined })
  revision.origin = parent.origin ?? parent
  if (edit && !log.edits.has(id)) log.addEdit({ ...editOf(news, parent, revision), seen: {} })
  log.addRevision(revision)
}
