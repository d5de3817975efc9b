// One attempt to write: a transaction that commits only if the record is still the one in the view.
// It needs no callback on the way, so it works in a closing page, and a frozen one blocks nobody.
// The condition is an `add`, which aborts the transaction if another write has taken its key.
import { equal } from '@stapel/core/internal'
import { isTaken } from '../database.js'
import type { Prints } from '../earlier/absorb.js'
import { leaveNotice, WITNESS } from '../earlier/layout-1.js'
import { hashOf } from '../earlier/print.js'
import { setTripwire } from '../earlier/tripwire.js'
import { commitsDespiteFailure, mayBeRefused } from '../engines.js'
import { writeEntry, type Entry } from '../layout/entry.js'
import { under, type RowWriter } from '../layout/run.js'
import { claimRevision, nextRevision, writesIn } from '../markers.js'
import { maxChangedOf } from '../news.js'
import {
  DATA,
  isUndisturbed,
  NOTES,
  onFrom,
  POINTER,
  PRINTS,
  sectionKey,
  startingWith,
  toRaw,
  tripwireFlag,
  upTo,
  watch,
  type Key,
  type Raw,
  type Target,
} from '../rows.js'
import { tidyIfLoose } from '../tidy.js'
import type { Contents } from '../values/contents.js'
import { contentsOf, viewOf, type Stored, type RecordView } from '../view.js'
import { noteKey } from './notes.js'

export interface Swap {
  /** The id of the write. */
  id: string
  /** The id of the store that makes it. */
  owner: string
  /** What the database is believed to hold. If that is damaged, it is replaced on no condition. */
  view: RecordView
  contents: Contents
  /** The rows of a collection may have been changed in place. */
  recheck: boolean
  /** The record is damaged or of another version, and nothing of it is kept as it is. */
  replaces: boolean
  /** If nothing has to be written, still check that the record is there. */
  insist: boolean
  /** What a tab of an earlier release would start from. Asked for when the record is written whole. */
  prints(): Prints
}

export interface SwapResult {
  /** Absent if someone else has written, before this attempt or beside it. */
  view?: RecordView
  wrote?: boolean
}

/** The record that a swap leads to, and the changes to its data rows. */
interface Plan {
  before: Stored
  next: Stored
  steps: ((records: IDBObjectStore) => void)[]
  /** Whether the transaction can be committed before its requests are known to have succeeded. */
  canCommit: boolean
}

function planOf({ database, name }: Target, { id, owner, view, contents, recheck }: Swap): Plan {
  const before: Stored = view.stored ?? { id, revision: 0, markers: new Map(), entries: new Map() }
  const steps: Plan['steps'] = []
  const changed: Key[] = []
  let canCommit = !commitsDespiteFailure()
  const change = (path: Key, step: (records: IDBObjectStore, key: Key) => void): void => {
    const key = sectionKey(name, DATA, before.id, ...path)
    changed.push(path)
    steps.push((records) => step(records, key))
    tidyIfLoose(database, key)
  }
  const writer: RowWriter = {
    put(path, value) {
      canCommit &&= !mayBeRefused(value)
      change(path, (records, key) => records.put(value, key))
    },
    remove: (path) => change(path, (records, key) => records.delete(key)),
    removeAll: (path) => change(path, (records, key) => records.delete(startingWith(key))),
  }
  const entries = new Map<string, Entry>()
  for (const key of before.entries.keys()) if (!contents.parts.has(key)) writer.removeAll([key])
  for (const [key, part] of contents.parts) {
    const entry = writeEntry({ key, part, recheck }, before.entries.get(key), under(writer, key))
    entries.set(key, entry)
  }
  const revision = nextRevision(before, {
    owner,
    write: id,
    stamp: contents.stamp,
    noted: view.notes.map(([, , write]) => write),
    changed,
    maxChanged: maxChangedOf(entries),
  })
  return { before, next: { ...revision, id: before.id, entries }, steps, canCommit }
}

/** Claims a name that has no record in layout 2, and clears away what is left of an earlier one. */
function claimName(records: IDBObjectStore, name: string, { id, view }: Swap): void {
  if (view.layout1) records.add(id, sectionKey(name, POINTER))
  else if (!view.damage) records.add(0, [name])
  records.delete(onFrom(name, POINTER))
  records.put(id, sectionKey(name, POINTER))
}

const layout1Hash = (raw: Raw): number => hashOf([raw.head, raw.fields])

/**
 * No key can be claimed against an earlier release, so the rows that a swap removes from layout 1
 * may be later than those it has taken in. Then they are put back, unless yet later ones are there.
 */
async function putBack({ database, name }: Target, raw: Raw): Promise<void> {
  const { head, fields } = raw
  await database
    .transact('readwrite', (records) => {
      if (!fields.has(WITNESS)) records.delete([name, WITNESS])
      for (const [key, field] of fields) if (key !== WITNESS) records.add(field, [name, key])
      records.put(head, [name])
    })
    .catch((error: unknown) => {
      if (!isTaken(error)) throw error
    })
}

function differs(removed: Raw, known: Raw): boolean {
  const isSame = equal([removed.head, removed.fields], [known.head, known.fields])
  return !isSame && layout1Hash(removed) !== layout1Hash(known)
}

function isNeedless({ view, contents }: Swap, { steps }: Plan): boolean {
  const { stored, layout1, notes } = view
  if (!stored || steps.length || layout1 || notes.length) return false
  return equal({ ...contentsOf(stored).stamp, savedAt: 0 }, { ...contents.stamp, savedAt: 0 })
}

async function commit(target: Target, swap: Swap, plan: Plan): Promise<boolean> {
  const { before, next, steps, canCommit } = plan
  const { database, name } = target
  const { view } = swap
  const prints = view.stored ? view.prints : swap.prints()
  const [found, ...removed] = await database.transact('readwrite', (records) => {
    if (!view.stored) claimName(records, name, swap)
    claimRevision({ records, prefix: sectionKey(name, DATA, next.id) }, before, next, swap.owner)
    for (const step of steps) step(records)
    for (const id of view.notes) records.delete(startingWith(noteKey(name, id)))
    for (const id of view.strayIds) records.delete(startingWith(sectionKey(name, DATA, id)))
    const layout1 = upTo(name, NOTES)
    const removing = view.layout1 ? [records.getAllKeys(layout1), records.getAll(layout1)] : []
    if (prints) {
      records.delete(layout1)
      leaveNotice(records, name, next.id)
      records.put(prints, sectionKey(name, PRINTS))
      // An earlier release needs the place of the wire for its own backup of a damaged record.
      if (view.layout1 && !swap.replaces) setTripwire(records, name, tripwireFlag(name))
    }
    const watching = watch(records, name)
    if (canCommit && !removing.length) records.transaction.commit?.()
    return [watching, ...removing]
  })
  const later = removed[1] ? toRaw(removed) : null
  if (!later || !differs(later, view.layout1!)) return isUndisturbed(found, next.id)
  await putBack(target, later)
  return false
}

/** The transaction starts before this returns. */
export async function attemptSwap(target: Target, swap: Swap): Promise<SwapResult> {
  const { database, name } = target
  const { view, contents } = swap
  const plan = planOf(target, swap)
  const { next } = plan
  if (isNeedless(swap, plan)) {
    const stored = { ...view.stored!, entries: next.entries }
    const [found] = swap.insist
      ? await database.transact('readonly', (records) => [watch(records, name)])
      : []
    return !swap.insist || isUndisturbed(found, next.id) ? { view: { ...view, stored } } : {}
  }
  try {
    const isAlone = await commit(target, swap, plan)
    // Not if the swap may have gone to a record that is gone. The next read sees to that.
    if (isAlone) target.pocket.remove(writesIn(next))
    return { view: isAlone ? viewOf({ stored: next, contents }) : undefined, wrote: true }
  } catch (error) {
    if (!isTaken(error)) throw error
    return {}
  }
}
