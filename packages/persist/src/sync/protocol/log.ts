// The revisions and edits that a tab knows of, within a bound.
import { best, covers, holds, type Edit, type Revision } from './revision.js'
import type { Stamp } from './stamp.js'

export const MAX_ENTRIES = 1000
const MIN_ENTRIES = 16
const MAX_WEIGHT = 8e6

/** A Map that forgets its oldest entries, except those that are still needed. */
function createShelf<T extends { id: Stamp; weight: number }>(
  isNeeded: (entry: T) => boolean,
): { entries: Map<Stamp, T>; put(entry: T): void; drop(entry: T): void } {
  const entries = new Map<Stamp, T>()
  let weight = 0
  const isFull = (): boolean =>
    entries.size > MAX_ENTRIES || (weight > MAX_WEIGHT && entries.size > MIN_ENTRIES)
  const drop = (entry: T): void => {
    if (entries.delete(entry.id)) weight -= entry.weight
  }
  return {
    entries,
    drop,
    put(entry) {
      weight += entry.weight - (entries.get(entry.id)?.weight ?? 0)
      entries.set(entry.id, entry)
      for (const old of entries.values()) {
        if (!isFull()) break
        if (old !== entry && !isNeeded(old)) drop(old)
      }
    },
  }
}

export interface Log {
  /** The oldest lineage that this tab has a revision of. */
  lineage: Stamp
  /** The revision that this tab shows. It moves only to one that holds all of its edits. */
  head: Revision
  /** The revisions of `lineage` that no other has outgrown. Tabs agree once there is just one. */
  tips: Revision[]
  revisions: ReadonlyMap<Stamp, Revision>
  edits: ReadonlyMap<Stamp, Edit>
  /** The edits that some tip may lack. */
  open: Set<Edit>
  addRevision(revision: Revision): void
  addEdit(edit: Edit): void
  forget(isVoid: (edit: Edit) => boolean): void
  /** The edits that some tip lacks, oldest first. */
  unsettled(): Edit[]
}

export function createLog(root: Revision): Log {
  const revisions = createShelf<Revision>((old) => old === log.head || log.tips.includes(old))
  const edits = createShelf<Edit>((old) => log.open.has(old))

  function addTip(revision: Revision): void {
    const outgrows = (a: Revision, b: Revision): boolean =>
      covers(a.counts, b.counts) && best([a, b]) === a
    if (log.tips.some((tip) => outgrows(tip, revision))) return
    log.tips = [...log.tips.filter((tip) => !outgrows(revision, tip)), revision]
    // A tip that arrives late may lack what all the others held.
    if (log.tips.length > 1 || !revision.parent) {
      for (const edit of edits.entries.values()) if (!holds(revision, edit)) log.open.add(edit)
    }
  }

  const log: Log = {
    lineage: root.lineage,
    head: root,
    tips: [root],
    revisions: revisions.entries,
    edits: edits.entries,
    open: new Set(),
    addRevision(revision) {
      if (revision.lineage < log.lineage) {
        log.lineage = revision.lineage
        log.tips = []
      }
      if (revision.lineage === log.lineage && !revision.origin) addTip(revision)
      revisions.put(revision)
    },
    addEdit(edit) {
      log.open.add(edit)
      edits.put(edit)
    },
    forget(isVoid) {
      for (const edit of [...edits.entries.values()].filter(isVoid)) {
        edits.drop(edit)
        log.open.delete(edit)
      }
    },
    unsettled() {
      for (const edit of log.open) {
        if (log.tips.every((tip) => holds(tip, edit))) log.open.delete(edit)
      }
      return [...log.open].sort((a, b) => (a.id < b.id ? -1 : 1))
    },
  }
  revisions.put(root)
  return log
}
