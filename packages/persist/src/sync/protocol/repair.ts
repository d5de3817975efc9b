// Building a revision that holds the edits of several tips.
import { equal, type Conflict } from '@stapel/core/internal'
import { addMirror, isVoid, latestOf, unsettled, type Log } from './log.js'
import { headingOf } from './news.js'
import { rebase, redo, valueAt } from './rebase.js'
import {
  best,
  covers,
  holds,
  isNext,
  lead,
  type Edit,
  type Path,
  type Revision,
  type Turn,
} from './revision.js'
import { newStamp, type Stamp } from './stamp.js'

const MAX_DEBTS = 100

/** A revision that is not published yet. */
export interface Repair extends Revision {
  base: Revision
  /** The edits that were added to `base`. */
  added: Turn[]
  conflicts: Map<Edit, string[]>
  /** How many edits were tried for it. */
  work: number
}

export const startRepair = (base: Revision): Repair => ({
  ...base,
  id: newStamp(),
  reach: { ...base.reach },
  base,
  added: [],
  conflicts: new Map(),
  work: 0,
})

/** A tab may replace its own value without seeing it, after it has read a record that was stale. */
export const authorsValue =
  (log: Log, author: Stamp) =>
  ({ path, theirs }: Conflict): boolean => {
    const changes = ({ before, after }: Edit): boolean =>
      !equal(valueAt(before, path), theirs) && equal(valueAt(after, path), theirs)
    const isText = typeof theirs === 'string'
    return isText && [...log.edits.values()].some((edit) => edit.author === author && changes(edit))
  }

/** Adds `edit`. False if that takes a replay by its author, unless it `isForced` in as a debt. */
function add(repair: Repair, edit: Edit, log: Log, isForced?: boolean): boolean {
  const overrules = (path: Path): boolean =>
    [...log.edits.values()].some(
      (other) =>
        other.id > edit.id &&
        holds(repair, other) &&
        !equal(valueAt(other.before, path), valueAt(other.after, path)),
    )
  const { id, author, previous } = edit
  const isAuthors = authorsValue(log, author)
  const { state, conflicts, owed } = rebase(edit, repair.state, { overrules, isAuthors })
  repair.work++
  if (owed && !isForced) return false
  if (owed && conflicts.length) {
    const debts = [...Object.entries(repair.debts), [id, owed]]
    repair.debts = Object.fromEntries(debts.slice(-MAX_DEBTS))
  }
  repair.state = state
  repair.reach[author] = id
  repair.size++
  repair.losses += conflicts.length
  repair.added.push({ id, author, previous })
  if (conflicts.length) repair.conflicts.set(edit, conflicts)
  return true
}

export const canRepay = (edit: Edit | undefined): edit is Edit => !!(edit?.rerun ?? edit?.steps)

function repay(repair: Repair, log: Log): void {
  for (const [id, paths] of Object.entries(repair.debts)) {
    const edit = log.edits.get(id)
    if (!canRepay(edit)) continue
    repair.state = redo(edit, repair.state, paths)
    repair.debts = { ...repair.debts }
    delete repair.debts[id]
  }
}

/** `base` with all of `edits` that this tab can add. One that it cannot holds up those made after it. */
function extend(base: Revision, log: Log, edits: Edit[]): Repair {
  const repair = startRepair(base)
  const heldUp: Edit[] = []
  repay(repair, log)
  for (const edit of edits) {
    if (!isNext(repair, edit)) continue
    const waits = heldUp.some(({ author, id }) => edit.seen[author]! >= id)
    if (waits || !add(repair, edit, log)) heldUp.push(edit)
  }
  return repair
}

/** Every tip and mirror tip, with all that can be added to it. */
export const extendAll = (log: Log, edits: Edit[]): Repair[] =>
  [...log.tips, ...log.mirrorTips].map((base) => extend(base, log, isVoid(log, base) ? [] : edits))

/**
 * The repair to build on: the best, or else the best around the oldest stuck edit that it lacks. The
 * tabs that are there then replay their edits on top of that one, and not the other way round.
 */
export function aroundStuck(repairs: Repair[], stuck: Edit[]): Repair {
  const top = best(repairs)!
  const holders = (edit: Edit): Repair[] => repairs.filter((repair) => holds(repair, edit))
  const anchor = stuck.find((edit) => !holds(top, edit) && holders(edit).length)
  const around = anchor && best(holders(anchor))!
  // Turning to it is no gain if it lacks a stuck edit that is older.
  const isWorse = stuck.some(
    (edit) => around && edit.id < anchor.id && holds(top, edit) && !holds(around, edit),
  )
  return around && !isWorse ? around : top
}

/**
 * Makes a mirror for the oldest edit that nothing holds, so that the others can be replayed on it. That
 * takes going back to a revision from before they clashed, and adding that author's edits alone.
 */
export function makeAnchor(log: Log, waiting: Edit[]): void {
  const bases = [...log.tips, ...log.mirrorTips]
  const edit = waiting.find((each) => !bases.some((base) => holds(base, each)))
  if (!edit) return
  const authors = [...log.edits.values()].filter(({ author }) => author === edit.author)
  authors.sort((a, b) => (a.id < b.id ? -1 : 1))
  for (const base of latestOf(log)) {
    if (isVoid(log, base)) continue
    const repair = extend(base, log, authors)
    if (holds(repair, edit))
      return addMirror(log, { ...headingOf(repair), state: repair.state, weight: 0 })
  }
}

/** The one of `repairs` to publish, if any gets the tabs further. */
export function choose({ tips }: Log, repairs: Repair[], stuck: Edit[]): Repair | undefined {
  const top = best(repairs)!
  if (tips.every((tip) => lead(top, tip) > 0)) return top
  const around = aroundStuck(repairs, stuck)
  const isNew = tips.every((tip) => !covers(tip, around.reach))
  return stuck.length && isNew ? around : undefined
}

/** Adds every edit that is next, whether or not it needs its author. */
export function forceIn(repair: Repair, log: Log): void {
  if (isVoid(log, repair)) return
  for (const edit of unsettled(log)) if (isNext(repair, edit)) add(repair, edit, log, true)
}
