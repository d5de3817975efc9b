import type { Outlet, Start, Write } from '../../types.js'
import { sectionKey, type Raw, type Target } from '../rows.js'
import { tidyIfLoose } from '../tidy.js'
import { packRecord, type PackCache, type Parts } from '../values/contents.js'
import { readView, viewOf } from '../view.js'
import { leaveNotes } from './leave-notes.js'
import { originOf } from './origin.js'
import { unwatchPage, watchPage } from './page.js'
import { save, takeAsSaved } from './save.js'
import type { Job, Saver } from './saver.js'

const randomId = (): string => Math.random().toString(36).slice(2, 12)

/** A write that is made because the page is being hidden may be the last thing it does. */
const isBeingHidden = (): boolean => globalThis.window?.event?.type === 'visibilitychange'

function createSaver(target: Target, start: Start<Raw> | undefined): Saver {
  const saver = { ...target, owner: randomId(), jobs: [], reads: 0 }
  if (!start) return { ...saver, view: viewOf({ damage: 'not read' }) }
  const view = readView(start.raw)
  const known = start.replace ? undefined : view.stored
  return { ...saver, view, known, origin: originOf(start), recheck: start.replace }
}

/** One store's writing to one record. */
export function openOutlet(target: Target, start?: Start<Raw>): Outlet<Raw> {
  const saver = createSaver(target, start)
  // The page that made the last edits may have closed too soon.
  for (const [path] of start?.raw?.rows ?? [])
    tidyIfLoose(target.database, sectionKey(target.name, ...path))
  const cache: PackCache = new Map()
  let last: Promise<unknown> | undefined
  let rebased: Parts | undefined
  const onClosing = (): void => leaveNotes(saver)

  async function run(job: Job): Promise<boolean> {
    try {
      if (saver.jobs[0] !== job) await last
      return await save(saver, job)
    } catch (error) {
      // The note stands, so the next write must not bring the same change again.
      if (await job.note?.isStored) {
        takeAsSaved(saver, job)
        saver.view = undefined
      }
      throw error
    } finally {
      saver.jobs = saver.jobs.filter((other) => other !== job)
      if (!saver.jobs.length) unwatchPage(onClosing)
    }
  }

  function write(write: Write<Raw>): Promise<boolean> {
    if (write.recheck) cache.clear()
    const job: Job = { id: randomId(), write, ours: packRecord(write.record, cache), base: rebased }
    rebased = undefined
    // Persist does not wait for a write that has hung.
    if (saver.jobs.length && !write.closing) target.database.reconnect()
    saver.jobs = [...saver.jobs, job]
    watchPage(onClosing)
    // First, because the note cannot lose, and a second transaction may never start.
    if (write.closing || isBeingHidden()) onClosing()
    const result = run(job)
    last = result.catch(() => {})
    return result
  }

  return { write, rebase: (part) => void (rebased = packRecord({ state: part }, cache).parts) }
}
