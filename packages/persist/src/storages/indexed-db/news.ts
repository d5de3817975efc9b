// Brings a record that was read earlier up to date, by reading only the rows that have changed.
import { attempt } from '../../objects.js'
import { patchEntry, sizeOf, type RunRow } from './layout/entry.js'
import { changedSince, writesIn, type Marker, type RecordRevision } from './markers.js'
import { DATA, isUndisturbed, sectionKey, watch, type Key, type Target } from './rows.js'
import { contentsOf, viewOf, type Stored, type RecordView } from './view.js'

// A marker lists one changed row for this many bytes of the record, which keeps the list a small
// share of a write. Past that, or past the limit, others read the whole record about as fast.
const BYTES_PER_CHANGE = 10_000
const MAX_CHANGED = 64

/** How many rows a marker of a record with these entries may list. */
export function maxChangedOf(entries: Stored['entries']): number {
  const size = [...entries.values()].reduce((total, entry) => total + sizeOf(entry), 0)
  return Math.min(MAX_CHANGED, Math.floor(size / BYTES_PER_CHANGE))
}

interface News extends RecordRevision {
  rows: [path: Key, request: IDBRequest][]
}

/** Calls `found` before the transaction ends, unless the markers do not tell the whole story. */
function requestNews(
  records: IDBObjectStore,
  name: string,
  known: Stored,
  found: (news: News) => void,
): void {
  const prefix = sectionKey(name, DATA, known.id)
  const range = IDBKeyRange.bound([...prefix, known.revision], [...prefix, Infinity])
  const [beside, keys, values] = [
    watch(records, name),
    records.getAllKeys(range),
    records.getAll(range),
  ]
  values.onsuccess = () => {
    if (!isUndisturbed(beside.result, known.id) || !keys.result.length) return
    const latest: RecordRevision = { revision: 0, markers: new Map(known.markers) }
    keys.result.forEach((key, index) => {
      latest.revision = (key as Key)[prefix.length] as number
      latest.markers.set(latest.revision, values.result[index] as Marker)
    })
    const paths = changedSince(known.revision, latest)
    if (paths)
      found({ ...latest, rows: paths.map((path) => [path, records.get([...prefix, ...path])]) })
  }
}

function viewWith(known: Stored, { rows, ...latest }: News): RecordView {
  const byKey = new Map<string, RunRow[]>()
  for (const [[key, ...path], { result }] of rows as [[string, ...number[]], IDBRequest][]) {
    byKey.set(key, [...(byKey.get(key) ?? []), { path, value: result }])
  }
  const entries = new Map(known.entries)
  for (const [key, changed] of byKey) {
    const entry = patchEntry(key, entries.get(key), changed)
    if (entry) entries.set(key, entry)
    else entries.delete(key)
  }
  const stored = { ...latest, id: known.id, entries }
  return viewOf({ stored, contents: contentsOf(stored), writes: writesIn(stored) })
}

/** Undefined if the whole record has to be read: it has notes, is damaged, or has changed too much. */
export async function readNews(target: Target, known: Stored): Promise<RecordView | undefined> {
  if (!maxChangedOf(known.entries)) return undefined
  let news: News | undefined
  await target.database.transact('readonly', (records) => {
    news = undefined
    requestNews(records, target.name, known, (found) => (news = found))
  })
  return news && !target.pocket.read().length ? attempt(() => viewWith(known, news!)) : undefined
}
