// Carries one write through: swap, and while that loses, read, merge and swap again.
import { printsOf } from '../earlier/absorb.js'
import { isWebKit } from '../engines.js'
import { readNews } from '../news.js'
import { readRaw } from '../rows.js'
import {
  areAlike,
  differingKeys,
  mergeAll,
  mergeParts,
  packRecord,
  type Contents,
  type Parts,
} from '../values/contents.js'
import { isAbsent, readView, type RecordView } from '../view.js'
import { leaveNotes } from './leave-notes.js'
import type { Job, Saver } from './saver.js'
import { attemptSwap } from './swap.js'

// A tab that keeps losing to a faster one leaves its change as a note, for that one to merge.
const MAX_ATTEMPTS = 10
// So does one that has tried for this many milliseconds, well before persist takes the write for hung.
const MAX_CONTEST = 2000

export function takeAsSaved(saver: Saver, { ours }: Job): void {
  saver.base = ours.parts
  saver.origin = saver.recheck = undefined
}

function rebase(saver: Saver, base: Parts): void {
  saver.base = base
  saver.origin = undefined
  // Another tab has made a change that the view lacks, so a swap would carry it all, and lose.
  const known = saver.view?.contents?.parts
  if (known && differingKeys(base, known).length) saver.view = undefined
}

/** The view, unless it is known to be out of date. */
function currentView({ view, reads, pocket, jobs }: Saver, { note }: Job): RecordView | undefined {
  if (note && note.reads !== reads) return undefined
  // If a swap loses in a page that then closes, WebKit does not undo what it has deleted. There, and
  // wherever the record is written whole, the note is enough, and a page that lives on reads first.
  if (note && (!view?.stored || isWebKit())) return undefined
  const isKnown = (write: string): boolean =>
    jobs.some(({ id }) => id === write) || !!view?.notes.some((id) => id[2] === write)
  return pocket.read().every(({ id }) => isKnown(id[2])) ? view : undefined
}

/** The record with the changes of other tabs, if they are few and of this app's version. */
async function readChanges(saver: Saver, { note, ours }: Job): Promise<RecordView | undefined> {
  const view = saver.known && !note ? await readNews(saver, saver.known) : undefined
  return view && areAlike(view.contents!.stamp, ours.stamp) ? view : undefined
}

/** The record, and its parts if they can be merged with those of `job`. */
async function readAgain(saver: Saver, job: Job): Promise<{ view: RecordView; theirs?: Parts }> {
  const patched = await readChanges(saver, job)
  if (patched) return { view: patched, theirs: patched.contents!.parts }
  // A note that is left during the read is not in it.
  const { note } = job
  saver.reads++
  const raw = await readRaw(saver)
  const isNoted = await note?.isStored
  const view = readView(raw)
  saver.pocket.remove(view.writes)
  const state = isAbsent(raw) ? undefined : await job.write.admit(raw!)
  if (isNoted) takeAsSaved(saver, job)

  const { stamp } = job.ours
  const { contents } = view
  const theirs = contents && areAlike(contents.stamp, stamp) ? contents : packRecord({ state })
  const canMerge = state !== undefined && theirs.stamp.whole === stamp.whole
  return { view, theirs: canMerge ? theirs.parts : undefined }
}

async function catchUp(saver: Saver, job: Job): Promise<RecordView> {
  const { view, theirs } = await readAgain(saver, job)
  // The record may have this change already, and a second merge would add its items twice.
  if (view.writes.has(job.id)) takeAsSaved(saver, job)
  saver.theirs = theirs
  saver.known = theirs && view.stored
  return (saver.view = view)
}

function merged(saver: Saver, { ours, write }: Job): Contents {
  const { base, theirs, origin } = saver
  const { stamp, parts } = ours
  try {
    const others = theirs && (origin ? origin.align(theirs, stamp) : base && { base, theirs })
    if (!others || others.base === theirs) return ours
    const merge = write.mergesAll ? mergeAll : mergeParts
    return { stamp, parts: merge({ ...others, ours: parts }, write.merge) }
  } catch (error) {
    // A long text is not checked as its pieces are read. A read of it all will find any damage.
    saver.view = saver.known = undefined
    throw error
  }
}

/** What a tab of an earlier release has started from, beside its defaults. */
const earlierParts = ({ layout1, contents }: RecordView): Parts =>
  (layout1 && contents?.parts) ?? new Map()

async function keepRefused(view: RecordView, { write }: Job): Promise<void> {
  const paths = view.refused.slice(0, 5).join(', ')
  await write.keep(view.layout1, Error(`what another tab saved could not be merged: ${paths}`))
  view.refused = []
}

/** Resolves to whether anything was written. If it can, it starts a transaction before it returns. */
export async function save(saver: Saver, job: Job): Promise<boolean> {
  const { id, write } = job
  let wrote = false
  if (job.base) rebase(saver, job.base)
  const deadline = Date.now() + MAX_CONTEST
  // The second attempt is the first that has seen the other's write, however long that took.
  const mayTry = (attempt: number): boolean =>
    attempt < MAX_ATTEMPTS && (attempt < 2 || Date.now() < deadline)
  for (let attempt = 0; mayTry(attempt); attempt++) {
    const view = currentView(saver, job) ?? (await catchUp(saver, job))
    if (view.refused.length) await keepRefused(view, job)
    const contents = merged(saver, job)
    const { origin } = saver
    const outcome = await attemptSwap(saver, {
      id,
      owner: saver.owner,
      view: job.note ? { ...view, notes: [...view.notes, job.note.id] } : view,
      contents,
      recheck: saver.recheck || write.recheck === 'touched',
      replaces: !!saver.recheck,
      insist: write.insist,
      prints: () => printsOf(new Map([...(origin?.defaults ?? []), ...earlierParts(view)])),
    })
    wrote ||= !!outcome.wrote
    saver.view = outcome.view
    if (outcome.view) {
      saver.known = outcome.view.stored
      saver.theirs = differingKeys(contents.parts, job.ours.parts).length
        ? contents.parts
        : job.ours.parts
      takeAsSaved(saver, job)
      return wrote
    }
  }
  leaveNotes(saver)
  if (!(await job.note?.isStored)) throw Error('other tabs kept writing first')
  takeAsSaved(saver, job)
  return true
}
