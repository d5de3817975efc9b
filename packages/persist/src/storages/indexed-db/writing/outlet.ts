import { attempt } from '../../../objects.js'
import type { Outlet, Start, Write } from '../../types.js'
import { mayBeRefused } from '../engines.js'
import type { Raw } from '../rows.js'
import { packRecord, type PackCache, type Parts } from '../values/contents.js'
import { readView, viewOf } from '../view.js'
import { noteKey, noteRows, type NoteId } from './notes.js'
import { originOf } from './origin.js'
import { save, type Job, type Writer } from './save.js'
import type { Target } from './swap.js'

const randomId = (): string => Math.random().toString(36).slice(2, 12)

/** Leaves a note for each of `jobs` that has none. Each builds on the last, so they go together. */
function leaveNotes(writer: Writer, jobs: Job[]): void {
  const time = Date.now()
  const notes = jobs.flatMap((job, turn) => {
    if (job.note) return []
    const { stamp } = job.ours
    const parts =
      job.base ?? jobs[turn - 1]?.ours.parts ?? writer.origin?.base(stamp) ?? writer.base
    const rows = attempt(() => noteRows({ stamp, parts: parts ?? new Map() }, job.ours))
    return rows ? [{ job, rows, id: [time, turn, job.id] as NoteId }] : []
  })
  if (!notes.length) return
  const storing = writer.database.transact('readwrite', (records) => {
    for (const { id, rows } of notes) {
      rows.forEach((row, index) => records.put(row, [...noteKey(writer.name, id), index]))
    }
    if (!notes.some(({ rows }) => mayBeRefused(rows[0]))) records.transaction.commit?.()
  })
  const isStored = storing.then(
    () => true,
    () => false,
  )
  for (const { job, id } of notes) job.note = { id, isStored, reads: writer.reads }
}

/** A write that is made because the page is being hidden may be the last thing it does. */
const isBeingHidden = (): boolean => globalThis.window?.event?.type === 'visibilitychange'

/** One store's writing to one record. */
export function openOutlet(target: Target, start?: Start<Raw>): Outlet<Raw> {
  const writer: Writer = start
    ? {
        ...target,
        reads: 0,
        view: readView(start.raw),
        origin: originOf(start),
        recheck: start.replace,
      }
    : { ...target, reads: 0, view: viewOf({ damage: 'not read' }) }
  const cache: PackCache = new Map()
  // In the order asked. The first is under way.
  let jobs: Job[] = []
  let last: Promise<unknown> | undefined
  let rebased: Parts | undefined
  const onClosing = (): void => leaveNotes(writer, jobs)

  async function run(job: Job): Promise<boolean> {
    try {
      if (jobs[0] !== job) await last
      return await save(writer, job, onClosing)
    } finally {
      jobs = jobs.filter((other) => other !== job)
      if (!jobs.length) globalThis.removeEventListener?.('pagehide', onClosing)
    }
  }

  function write(write: Write<Raw>): Promise<boolean> {
    if (write.recheck) cache.clear()
    const job: Job = { id: randomId(), write, ours: packRecord(write.record, cache), base: rebased }
    rebased = undefined
    // Persist does not wait for a write that has hung.
    if (jobs.length && !write.closing) target.database.reconnect()
    jobs = [...jobs, job]
    globalThis.addEventListener?.('pagehide', onClosing)
    // First, because the note cannot lose, and a second transaction may never start.
    if (write.closing || isBeingHidden()) onClosing()
    const result = run(job)
    last = result.catch(() => {})
    return result
  }

  return { write, rebase: (part) => void (rebased = packRecord({ state: part }, cache).parts) }
}
