import type { Write } from '../../types.js'
import type { NoteId, Raw, Target } from '../rows.js'
import type { Contents, Parts } from '../values/contents.js'
import type { Stored, RecordView } from '../view.js'
import type { Origin } from './origin.js'

/** What one store knows of its record between writes. */
export interface Saver extends Target {
  /** Tells this store's leases from those of others. */
  owner: string
  /** What the database is believed to hold. Absent if it has to be read again. */
  view?: RecordView
  /** The record as it was last known, so that only what has changed since has to be read. */
  known?: Stored
  /** The writes that have not ended, in the order asked. The first is under way. */
  jobs: Job[]
  /** How many times it has started to read the record again. */
  reads: number
  /** What to merge with. Absent while the record holds nothing but this store's own state. */
  theirs?: Parts
  /** The state that this store last saved. What differs from it is its change. */
  base?: Parts
  /** Stands in for `base` until the first write. */
  origin?: Origin
  /** The record is to be replaced. `migrate` may have changed the rows of its collections in place. */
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
