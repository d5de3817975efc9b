// Carries one write through: swap, and while that loses, read, merge and swap again.
import type { Write } from '../../types.js'
import { printsOf } from '../earlier/absorb.js'
import { readRaw, type Raw } from '../rows.js'
import {
  areAlike,
  differingKeys,
  mergeKeys,
  mergeParts,
  packRecord,
  type Contents,
  type Parts,
} from '../values/contents.js'
import { isAbsent, readView, type View } from '../view.js'
import type { NoteId } from './notes.js'
import type { Origin } from './origin.js'
import { attemptSwap, type Target } from './swap.js'

/** What one store knows of its record between writes. */
export interface Writer extends Target {
  /** What the database is believed to hold. Absent if it has to be read again. */
  view?: View
  /** How many times it has started to read the record again. */
  reads: number
  /** What to merge with. Absent while the record holds nothing but this store's own state. */
  theirs?: Parts
  /** The state that this store last saved. What differs from it is its change. */
  base?: Parts
  /** Stands in for `base` until the first write. */
  origin?: Origin
  /** `migrate` has had the stored collections, and may have changed their rows in place. */
  recheck?: boolean
}

/** A write that has been asked for, and has not yet ended. */
export interface Job {
  id: string
  write: Write<Raw>
  ours: Contents
  /** A base that came from another tab since the write before. */
  base?: Parts
  /** Present once a note is being left for it. */
  note?: {
    id: NoteId
    isStored: Promise<boolean>
    /** How many reads had started by then. Any later one may have the note's change in it. */
    reads: number
  }
}

// A tab that keeps losing to a faster one leaves its change as a note, for that one to merge.
const MAX_ATTEMPTS = 10

function takeAsSaved(writer: Writer, { ours }: Job): void {
  writer.base = ours.parts
  writer.origin = writer.recheck = undefined
}

async function catchUp(writer: Writer, job: Job): Promise<View> {
  // A note that is left during the read is not in it.
  const { note } = job
  writer.reads++
  const raw = await readRaw(writer.database, writer.name)
  const isNoted = await note?.isStored
  const view = readView(raw)
  const state = isAbsent(raw) ? undefined : await job.write.admit(raw!)
  // The record may have this change already, and a second merge would add its items twice.
  if (isNoted || view.writes.has(job.id)) takeAsSaved(writer, job)

  const { stamp } = job.ours
  const { contents } = view
  const theirs = contents && areAlike(contents.stamp, stamp) ? contents : packRecord({ state })
  const canMerge = state !== undefined && theirs.stamp.whole === stamp.whole
  writer.theirs = canMerge ? theirs.parts : undefined
  return (writer.view = view)
}

function merged({ base, theirs, origin }: Writer, { ours, write }: Job): Contents {
  const { stamp, parts } = ours
  const others = theirs && (origin ? origin.align(theirs, stamp) : base && { base, theirs })
  if (!others || others.base === theirs) return ours
  const sides = { ...others, ours: parts }
  if (!write.mergesAll) return { stamp, parts: mergeParts(sides, write.merge) }
  return { stamp, parts: mergeKeys(parts, differingKeys(parts, sides.theirs), sides, write.merge) }
}

/** What a tab of an earlier release has started from, beside its defaults. */
const earlierParts = ({ layout1, contents }: View): Parts =>
  (layout1 && contents?.parts) ?? new Map()

async function keepRefused(view: View, { write }: Job): Promise<void> {
  const paths = view.refused.slice(0, 5).join(', ')
  await write.keep(view.layout1, Error(`what another tab saved could not be merged: ${paths}`))
  view.refused = []
}

/** Resolves to whether anything was written. If it can, it starts a transaction before it returns. */
export async function save(writer: Writer, job: Job, leaveNotes: () => void): Promise<boolean> {
  const { id, write } = job
  let wrote = false
  if (job.base) Object.assign(writer, { base: job.base, origin: undefined })
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const isCurrent = !job.note || job.note.reads === writer.reads
    const view = (isCurrent && writer.view) || (await catchUp(writer, job))
    if (view.refused.length) await keepRefused(view, job)
    const contents = merged(writer, job)
    const { origin } = writer
    const outcome = await attemptSwap(writer, {
      id,
      view: job.note ? { ...view, notes: [...view.notes, job.note.id] } : view,
      contents,
      recheck: writer.recheck || write.recheck === 'touched',
      insist: write.insist,
      prints: () => printsOf(new Map([...(origin?.defaults ?? []), ...earlierParts(view)])),
    })
    wrote ||= !!outcome.wrote
    writer.view = outcome.view
    if (outcome.view) {
      writer.theirs = differingKeys(contents.parts, job.ours.parts).length
        ? contents.parts
        : job.ours.parts
      takeAsSaved(writer, job)
      return wrote
    }
  }
  leaveNotes()
  if (!(await job.note?.isStored)) throw Error('other tabs kept writing first')
  takeAsSaved(writer, job)
  return true
}
