import { attempt } from '../../../objects.js'
import { mayBeRefused } from '../engines.js'
import type { Note } from '../rows.js'
import { noteKey, noteRows } from './notes.js'
import type { Job, Saver } from './saver.js'

function noteOf({ jobs, origin, base, view }: Saver, job: Job, time: number): Note {
  const turn = jobs.indexOf(job)
  const before = job.base ?? jobs[turn - 1]?.ours.parts ?? origin?.base(job.ours.stamp) ?? base
  const isFirst = !turn && !!view && !view.contents
  return { id: [time, turn, job.id], rows: noteRows(before, job.ours, isFirst) }
}

/** Leaves a note for each write that has none. Each builds on the last, so they go together. */
export function leaveNotes(saver: Saver): void {
  const { database, name, pocket, reads } = saver
  const time = Date.now()
  const jobs = saver.jobs.filter((job) => !job.note)
  const notes = attempt(() => jobs.map((job) => noteOf(saver, job, time)))
  if (!notes?.length) return
  const storing = database.transact('readwrite', (records) => {
    for (const { id, rows } of notes) {
      rows.forEach((row, index) => records.put(row, [...noteKey(name, id), index]))
    }
    if (!notes.some(({ rows }) => mayBeRefused(rows[0]))) records.transaction.commit?.()
  })
  const isPocketed = pocket.add(notes)
  const isStored = storing.then(
    () => true,
    () => isPocketed,
  )
  jobs.forEach((job, index) => (job.note = { id: notes[index]!.id, isStored, reads }))
}
