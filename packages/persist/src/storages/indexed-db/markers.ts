// Each write leaves a marker, under the number of its revision. Markers are how a tab that is behind
// finds out: its `add` of the next one fails, and those that it has missed tell it what to read.
import type { Key } from './rows.js'
import type { Stamp } from './values/contents.js'

/** The promise that the marker after `revision` stays, for `owner` to run into, until a time. */
type Lease = [owner: string, revision: number, until: number]

export interface Marker extends Stamp {
  /** The id of the write. */
  write: string
  /**
   * The latest writes that may have a note somewhere, and that the record has: those whose notes
   * were taken in, and each tab's last before another took over.
   */
  settled: string[]
  leases?: Lease[]
  /** The rows that the write put or removed, by the end of their keys. Absent if too many. */
  changed?: Key[]
  /** If present, `changed` is for all the writes after this revision, whose markers are gone. */
  since?: number
}

export type Markers = Map<number, Marker>

/** The latest revision of a record, and its markers: at least those since a multiple of `BLOCK`. */
export interface RecordRevision {
  revision: number
  markers: Markers
  /**
   * Present if this tab has made it, and has not read the record since. By `performance.now()`, when
   * it made this one, and when the first of those that have followed each other up to this one.
   */
  own?: { madeAt: number; firstAt: number }
  /** An attempt to claim the next revision has been made, and may have succeeded unheard. */
  isContested?: boolean
}

// Markers are thinned out to the multiples of these strides, such that after any earlier revision,
// the next multiple of one of the strides still has its marker. So a claim has to probe them all.
const BLOCK = 16
const STRIDES = [1, BLOCK, 512]
// How many settled writes a marker recalls. Every read removes their notes, so a few are enough.
const SETTLED = 4

// The probes double the time of a small write, and a lease spares them. It is relied on for a few
// seconds and honoured for an hour more, since time passes between a look at the clock and the
// request. The date can jump, and `performance.now()` can halt, so both have to agree: the owner
// stops relying on it when either says so, and another tab drops it only when both do.
const LEASE = 5000
const GRACE = 3_600_000
const MAX_LEASES = 3

const leasesOf = ({ revision, markers }: RecordRevision): Lease[] =>
  markers.get(revision)?.leases ?? []

const distinct = (paths: Key[]): Key[] => [
  ...new Map(paths.map((path) => [JSON.stringify(path), path])).values(),
]

/** The rows that have changed after the revision `known`, and perhaps others. Undefined if untold. */
export function changedSince(
  known: number,
  { revision, markers }: RecordRevision,
): Key[] | undefined {
  const paths: Key[] = []
  for (let at = revision; at > known;) {
    const { changed, since = at - 1 } = markers.get(at) ?? {}
    if (!changed) return undefined
    paths.push(...changed)
    at = since
  }
  return distinct(paths)
}

/** The ids of the writes that are known to be in the record. */
export const writesIn = ({ revision, markers }: RecordRevision): Set<string> =>
  new Set([...[...markers.values()].map(({ write }) => write), ...markers.get(revision)!.settled])

/** What goes into the next marker. */
export interface MarkerStep {
  owner: string
  write: string
  stamp: Stamp
  /** The writes whose notes it takes in. */
  noted: string[]
  changed: Key[]
  /** How many rows its marker may list. */
  maxChanged: number
}

/** The list of a marker that ends a block. It takes over as many of that block's lists as fit. */
function gather(
  { revision, markers }: RecordRevision,
  step: MarkerStep,
): Pick<Marker, 'changed' | 'since'> {
  let [since, changed] = [revision, step.changed]
  for (; since % BLOCK; since--) {
    const earlier = markers.get(since)?.changed
    const both = earlier && distinct([...earlier, ...changed])
    if (!both || both.length > step.maxChanged) break
    changed = both
  }
  return { changed, since }
}

export function nextRevision(before: RecordRevision, step: MarkerStep): RecordRevision {
  const { owner, write, stamp, noted, changed, maxChanged } = step
  const revision = before.revision + 1
  const last = before.markers.get(before.revision)
  const madeAt = performance.now()
  const own = { madeAt, firstAt: before.own?.firstAt ?? madeAt }
  const takenOver = last && !before.own ? [last.write] : []
  const earlier = [...(last?.settled ?? []), ...takenOver].slice(-SETTLED)
  const marker: Marker = { ...stamp, write, settled: [...new Set([...earlier, ...noted])] }
  const endsBlock = revision % BLOCK === 0
  if (last) {
    const now = Date.now()
    // The leases of others are all older than `firstAt`.
    const mayBeInUse = madeAt - own.firstAt < 2 * LEASE
    const others = leasesOf(before).filter(
      ([by, , until]) => by !== owner && (mayBeInUse || now < until + GRACE),
    )
    marker.leases = [...others, [owner, revision, now + LEASE] as Lease].slice(0, MAX_LEASES)
    if (changed.length <= maxChanged)
      Object.assign(marker, endsBlock ? gather(before, step) : { changed })
  }
  const markers = new Map(endsBlock ? [] : before.markers).set(revision, marker)
  return { revision, markers, own }
}

/** Where the markers of one record are. */
interface MarkerShelf {
  records: IDBObjectStore
  prefix: Key
}

function removeBetween({ records, prefix }: MarkerShelf, low: number, high: number): void {
  if (high - low < 2) return
  records.delete(IDBKeyRange.bound([...prefix, low], [...prefix, high], true, true))
}

/** Removes the markers that neither a stride nor a lease needs any longer. */
function thinOut(shelf: MarkerShelf, before: RecordRevision, next: RecordRevision): void {
  const { revision } = next
  const heldBy = (version: RecordRevision): number[] => leasesOf(version).map(([, at]) => at + 1)
  const held = heldBy(next)
  const blockStart = before.revision - (before.revision % BLOCK)
  for (const at of heldBy(before)) {
    const isLeftOver = at < blockStart && at % BLOCK > 0 && !held.includes(at)
    if (isLeftOver) shelf.records.delete([...shelf.prefix, at])
  }
  let low = revision - Math.max(...STRIDES.filter((stride) => revision % stride === 0))
  // Leases are in the order of their revisions.
  for (const high of [...held.filter((at) => at > low && at < revision), revision]) {
    removeBetween(shelf, low, high)
    low = high
  }
}

/** Stores the marker of `next`, in a way that aborts the transaction if `before` is out of date. */
export function claimRevision(
  shelf: MarkerShelf,
  before: RecordRevision,
  next: RecordRevision,
  owner: string,
): void {
  const { records, prefix } = shelf
  const from = before.revision
  const isRecent = !!before.own && performance.now() - before.own.madeAt < LEASE
  const isLeased = leasesOf(before).some(
    ([by, at, until]) => by === owner && at === from && Date.now() < until,
  )
  // A new record has a new id, under which nobody else has written.
  const isSafe = !from || (isLeased && isRecent && !before.isContested)
  before.isContested = true
  records.add(next.markers.get(next.revision), [...prefix, next.revision])
  if (!isSafe) {
    for (const probe of new Set(STRIDES.map((stride) => from - (from % stride) + stride))) {
      if (probe !== next.revision) records.add(0, [...prefix, probe])
    }
    removeBetween(shelf, next.revision, Infinity)
  }
  thinOut(shelf, before, next)
}
