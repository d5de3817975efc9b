// Building a revision that holds the edits of several tips.
import { equal, mergeThreeWay } from '@stapel/core/internal'
import type { Log } from './log.js'
import { rebase, valueAt, type Rebased } from './rebase.js'
import {
  best,
  countOf,
  covers,
  holds,
  isOutside,
  lead,
  type Edit,
  type Revision,
} from './revision.js'
import { newStamp } from './stamp.js'

const MAX_DEBTS = 100

/** A revision that is not published yet. */
export interface Repair extends Revision {
  origin: Revision
  conflicts: Map<Edit, string[]>
  /** How many edits were tried for it. */
  work: number
}

export const startRepair = (base: Revision): Repair => ({
  ...base,
  id: newStamp(),
  counts: { ...base.counts },
  origin: base.origin ?? base,
  conflicts: new Map(),
  work: 0,
})

function take(repair: Repair, edit: Edit, { state, conflicts }: Rebased): void {
  repair.state = state
  repair.counts[edit.author] = Math.max(edit.number, countOf(repair.counts, edit.author))
  repair.losses += conflicts.length
  if (conflicts.length) repair.conflicts.set(edit, conflicts)
}

function rebaseOnto(repair: Repair, edit: Edit, log: Log): Rebased {
  const overrules = (path: unknown[]): boolean =>
    [...log.edits.values()].some(
      (other) =>
        other.id > edit.id &&
        holds(repair, other) &&
        !equal(valueAt(other.before, path), valueAt(other.after, path)),
    )
  repair.work++
  return rebase(edit, repair.state, overrules)
}

/** Takes back what others made of this tab's edits while it was frozen, and replays those. */
function repay(repair: Repair, log: Log): void {
  const owed = Object.entries(repair.debts).flatMap(([id, forcedIn]) => {
    const [edit, forced] = [log.edits.get(id), log.revisions.get(forcedIn)]
    const parent = log.revisions.get(forced?.parent ?? '')
    return edit?.rerun && parent ? [{ edit, forced: forced!, parent }] : []
  })
  for (const { forced, parent } of [...owed].reverse()) {
    repair.state = mergeThreeWay(forced.state, repair.state, parent.state)
  }
  for (const { edit } of owed) {
    take(repair, edit, rebaseOnto(repair, edit, log))
    repair.debts = { ...repair.debts }
    delete repair.debts[edit.id]
  }
}

const isNext = (revision: Revision, edit: Edit): boolean =>
  countOf(revision.counts, edit.author) === edit.number - 1

/** `base` with every edit that this tab can add. One that needs its author holds up those made after it. */
function extend(base: Revision, log: Log): Repair {
  const repair = startRepair(base)
  const missing = base.origin ? [...log.edits.values()] : [...log.open]
  const heldUp = new Map<string, number>()
  repay(repair, log)
  for (const edit of missing.sort((a, b) => (a.id < b.id ? -1 : 1))) {
    if (!isNext(repair, edit)) continue
    const waits = [...heldUp].some(([author, number]) => countOf(edit.seen, author) >= number)
    const rebased = !waits && rebaseOnto(repair, edit, log)
    if (rebased && !rebased.needsAuthor) take(repair, edit, rebased)
    else heldUp.set(edit.author, edit.number)
  }
  return repair
}

/** The tips, and for edits that no tip holds, the revisions that were built here to hold them. */
function basesOf(log: Log): Revision[] {
  const strays = new Map<string, Revision>()
  for (const edit of log.open) {
    const home = log.revisions.get(edit.id)
    const isStray = home?.origin && !log.tips.some((tip) => holds(tip, edit))
    if (isStray && home.lineage === log.lineage) strays.set(edit.author, home)
  }
  return [...log.tips, ...strays.values()]
}

/**
 * The repair to publish, if there is one that gets the tabs further. With an `anchor`, an edit whose
 * author does not replay it, it is built around that edit: the others then replay theirs instead.
 */
export function findRepair(log: Log, anchor?: Edit): { repair?: Repair; work: number } {
  const around = anchor ? basesOf(log).filter((base) => holds(base, anchor)) : []
  const bases = around.length ? around : basesOf(log)
  const repairs = bases.map((base) => extend(base, log))
  const repair = best(repairs) as Repair
  const rivals = bases.filter((base) => !base.origin)
  return {
    repair: rivals.every((tip) => lead(repair, tip) > 0) ? repair : undefined,
    work: repairs.reduce((sum, { work }) => sum + work, 0),
  }
}

/** One more edit merged into `base`, whether or not it needs its author. Undefined if none is left. */
export function forceNext(base: Revision, log: Log): Repair | undefined {
  const edit = log.unsettled().find((open) => isNext(base, open))
  if (!edit) return undefined
  const repair = startRepair(base)
  const rebased = rebaseOnto(repair, edit, log)
  take(repair, edit, rebased)
  if (rebased.needsAuthor && rebased.conflicts.length) {
    const debts = [...Object.entries(base.debts), [edit.id, repair.id]]
    repair.debts = Object.fromEntries(debts.slice(-MAX_DEBTS))
  }
  return repair
}

/**
 * `base`, of an older lineage, with all that `head` has gained since `root`. That keeps what was
 * settled there, by tabs that may be gone. Undefined if it has to be done edit by edit.
 */
export function transplant(root: Revision, head: Revision, base: Revision): Repair | undefined {
  const authors = Object.keys(head.counts)
  const isApart = (author: string): boolean => !isOutside(author) && !(author in base.counts)
  if (!authors.length || head.lineage !== root.lineage || !authors.every(isApart)) return undefined
  const delta = { before: root.state, after: head.state, hasIntent: true }
  const { state, needsAuthor } = rebase(delta, base.state)
  const counts = { ...base.counts, ...head.counts }
  return needsAuthor ? undefined : { ...startRepair(base), state, counts }
}

/** Whether `revision` holds all that `shown` does. Another lineage has read what was found outside. */
export function keepsAll(revision: Revision, shown: Revision): boolean {
  if (revision.lineage === shown.lineage) return covers(revision.counts, shown.counts)
  const byTabs = Object.entries(shown.counts).filter(([author]) => !isOutside(author))
  return covers(revision.counts, Object.fromEntries(byTabs))
}
