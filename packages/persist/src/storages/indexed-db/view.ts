// What the rows of a record mean.
import { absorb, type Prints } from './earlier/absorb.js'
import { readLayout1 } from './earlier/layout-1.js'
import { readEntry, type Entry, type RunRow } from './layout/entry.js'
import { writesIn, type Marker, type RecordRevision } from './markers.js'
import { DATA, NOTES, POINTER, PRINTS, type Key, type Note, type NoteId, type Raw } from './rows.js'
import type { Contents } from './values/contents.js'
import { applyNote } from './writing/notes.js'

/** A record in layout 2, as it lies in the database. */
export interface Stored extends RecordRevision {
  /** Made anew whenever the record is written whole, and part of the key of all its data. */
  id: string
  entries: Map<string, Entry>
}

export function contentsOf({ revision, markers, entries }: Stored): Contents {
  const {
    write: _write,
    settled: _settled,
    leases: _leases,
    changed: _changed,
    since: _since,
    ...stamp
  } = markers.get(revision)!
  return { stamp, parts: new Map([...entries].map(([key, { part }]) => [key, part])) }
}

/** What the database held under one name at one moment. */
export interface RecordView {
  stored?: Stored
  /** The record, with what notes and earlier releases have added. Absent if none or damaged. */
  contents?: Contents
  damage?: unknown
  /** The rows in layout 1, unless they are just the notice. */
  layout1?: Raw
  /** The prints to store when those rows are removed, if they lie beside layout 2. */
  prints?: Prints
  /** The notes, all of which the next write removes. */
  notes: NoteId[]
  /** The ids of the latest writes. */
  writes: Set<string>
  /** What others have saved and `contents` lacks, since it could not be merged. */
  refused: string[]
  /** There are rows that belong to no record, left by a write that came too late. */
  strayIds: Set<string>
}

export const viewOf = (known: Partial<RecordView> = {}): RecordView => ({
  notes: [],
  writes: new Set(),
  refused: [],
  strayIds: new Set(),
  ...known,
})

type Section = [path: Key, value: unknown][]

const sectionOf = ({ rows = [] }: Raw, section: number): Section =>
  rows.filter(([path]) => path[0] === section).map(([path, value]) => [path.slice(1), value])

function readStored(view: RecordView, id: string, data: Section): Stored {
  const keys = new Map<string, { main?: unknown; runs: RunRow[] }>()
  const stored: Stored = { id, revision: 0, markers: new Map(), entries: new Map() }
  for (const [[owner, key, ...path], value] of data) {
    if (owner !== id) view.strayIds.add(owner as string)
    else if (typeof key === 'number') stored.markers.set((stored.revision = key), value as Marker)
    else {
      const rows = keys.get(key as string) ?? { runs: [] }
      keys.set(key as string, rows)
      if (path.length) rows.runs.push({ path: path as number[], value })
      else rows.main = value
    }
  }
  if (!stored.revision) throw Error('wrong shape')
  view.writes = writesIn(stored)
  for (const [key, { main, runs }] of keys) stored.entries.set(key, readEntry(key, main, runs))
  return stored
}

function readNotes(raw: Raw): Note[] {
  const notes: Note[] = []
  for (const [path, value] of sectionOf(raw, NOTES)) {
    if (path[2] !== notes[notes.length - 1]?.id[2])
      notes.push({ id: path.slice(0, 3) as NoteId, rows: [] })
    notes[notes.length - 1]!.rows.push(value)
  }
  // The copy in localStorage comes last and so wins, since it cannot have been cut short.
  const byWrite = new Map([...notes, ...(raw.pocketed ?? [])].map((note) => [note.id[2], note]))
  return [...byWrite.values()].sort(({ id: a }, { id: b }) => a[0] - b[0] || a[1] - b[1])
}

function readContents(view: RecordView, raw: Raw): Contents {
  const id = sectionOf(raw, POINTER)[0]?.[1] as string | undefined
  if (id === undefined) {
    if (raw.head?.layout2) throw Error('wrong shape')
    view.layout1 = raw
    return readLayout1(raw)
  }
  const contents = contentsOf((view.stored = readStored(view, id, sectionOf(raw, DATA))))
  if (raw.head?.layout2 === id && raw.fields.size === 1) return contents

  const absorbed = absorb(contents, raw, (sectionOf(raw, PRINTS)[0]?.[1] ?? []) as Prints)
  view.layout1 = { head: raw.head, fields: raw.fields }
  view.prints = absorbed.prints
  view.refused = absorbed.refused
  return absorbed.contents
}

/** With no row in layout 1's range, not even the notice, an earlier release has cleared the record. */
const hasRecord = (raw: Raw): boolean => 'head' in raw || raw.fields.size > 0

function interpret(raw: Raw): RecordView {
  const notes = readNotes(raw)
  const view = viewOf({ notes: notes.map(({ id }) => id) })
  try {
    if (hasRecord(raw)) view.contents = readContents(view, raw)
  } catch (damage) {
    return viewOf({ notes: view.notes, damage })
  }
  // A note is void if the write that it stands in for has won after all.
  for (const note of notes.filter(({ id }) => !view.writes.has(id[2]))) {
    try {
      view.contents = applyNote(view.contents, note)
    } catch {
      view.refused.push('the last change of a closed tab')
    }
  }
  return view
}

export const isAbsent = (raw: Raw | null): boolean =>
  !raw || (!hasRecord(raw) && !readView(raw).contents)

// Hydration and the first write share one view, so that both see the very same collections.
const views = /* @__PURE__ */ new WeakMap<Raw, RecordView>()

export function readView(raw: Raw | null): RecordView {
  if (!raw) return viewOf()
  if (!views.has(raw)) views.set(raw, interpret(raw))
  return views.get(raw)!
}
