// The revisions and edits that a tab knows of, within a bound.
import { holds, outgrows, type Edit, type Revision } from './revision.js'
import { createShelf, type Shelf } from './shelf.js'
import type { Stamp } from './stamp.js'

const MAX_SEARCH = 50

export interface Log {
  /** The oldest lineage that this tab has a revision of. */
  lineage: Stamp
  /** The revision that this tab shows. It moves only to one that holds all of its edits. */
  head: Revision
  /** The revisions of `lineage` that no other has outgrown. Tabs agree once there is just one. */
  tips: Revision[]
  /** The same among the mirrors, unless a tip has outgrown them. */
  mirrorTips: Revision[]
  revisions: Shelf<Revision>
  /** Stand-ins for revisions that this tab cannot rebuild exactly. No other tab knows them. */
  mirrors: Shelf<Revision>
  edits: Shelf<Edit>
  /** The edits that some tip may lack. None of them is forgotten. */
  open: Set<Edit>
}

export function createLog(root: Revision): Log {
  const log: Log = {
    lineage: root.lineage,
    head: root,
    tips: [root],
    mirrorTips: [],
    revisions: createShelf((old) => old !== log.head && !log.tips.includes(old)),
    mirrors: createShelf(() => true),
    edits: createShelf((old) => !log.open.has(old)),
    open: new Set(),
  }
  log.revisions.put(root)
  return log
}

/** A revision that arrives late may lack what all the others held. */
function reopen(log: Log, revision: Revision): void {
  for (const edit of log.edits.values()) if (!holds(revision, edit)) log.open.add(edit)
}

/**
 * Whether `revision` has taken a change from the storage without an edit that was made before. The
 * message of that edit was late, so the change may be that very edit, and adding it would count it
 * twice. Nothing is built on such a revision, and what else it had found is found again.
 */
export function isVoid({ edits }: Log, revision: Revision): boolean {
  const { foundAt } = revision
  const isMissed = (edit: Edit): boolean =>
    !edit.isLoose && edit.id < foundAt! && !holds(revision, edit)
  return !!foundAt && [...edits.values()].some(isMissed)
}

const isOutgrown = (revision: Revision, tips: Revision[]): boolean =>
  tips.some((tip) => outgrows(tip, revision))

const without = (tips: Revision[], next: Revision): Revision[] =>
  tips.filter((tip) => !outgrows(next, tip))

/** Makes `root` the only tip, and its lineage the log's. */
export function replant(log: Log, root: Revision): void {
  Object.assign(log, { lineage: root.lineage, tips: [root], mirrorTips: [] })
  log.mirrors = createShelf(() => true)
  log.revisions.put(root)
  reopen(log, root)
}

export function addRevision(log: Log, revision: Revision): void {
  if (
    revision.lineage === log.lineage &&
    !isOutgrown(revision, log.tips) &&
    !isVoid(log, revision)
  ) {
    log.tips = [...without(log.tips, revision), revision]
    log.mirrorTips = without(log.mirrorTips, revision)
    if (log.tips.length > 1) reopen(log, revision)
  }
  log.revisions.put(revision)
}

export function addMirror(log: Log, mirror: Revision): void {
  log.mirrors.put(mirror)
  if (isOutgrown(mirror, [...log.tips, ...log.mirrorTips])) return
  log.mirrorTips = [...without(log.mirrorTips, mirror), mirror]
  reopen(log, mirror)
}

export function addEdit(log: Log, edit: Edit): void {
  log.open.add(edit)
  log.edits.put(edit)
  const isSound = (revision: Revision): boolean => !isVoid(log, revision)
  log.mirrorTips = log.mirrorTips.filter(isSound)
  if (log.tips.every(isSound)) return
  const sound = [...log.revisions.values()].filter(
    (old) => old.lineage === log.lineage && isSound(old),
  )
  // With nothing to go back to, other tabs have to settle it, or else the record.
  if (!sound.length) return
  log.tips = []
  for (const revision of sound.reverse()) addRevision(log, revision)
  for (const tip of log.tips) reopen(log, tip)
}

/** The revisions and mirrors to search for one that a change fits, those that hold the most first. */
export const latestOf = ({ revisions, mirrors, lineage }: Log): Revision[] =>
  [revisions, mirrors]
    .flatMap((shelf) => [...shelf.values()].slice(-MAX_SEARCH))
    .filter((revision) => revision.lineage === lineage)
    .sort((a, b) => b.size - a.size)

/** The edits that some tip lacks, oldest first. */
export function unsettled({ open, tips, mirrorTips }: Log): Edit[] {
  const all = [...tips, ...mirrorTips]
  for (const edit of open) if (all.every((tip) => holds(tip, edit))) open.delete(edit)
  return [...open].sort((a, b) => (a.id < b.id ? -1 : 1))
}

export const isSettled = (log: Log): boolean =>
  log.tips.length === 1 && log.tips[0] === log.head && !unsettled(log).length
