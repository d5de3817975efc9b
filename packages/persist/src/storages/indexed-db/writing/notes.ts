// A page that closes cannot wait to hear whether its write has won, nor merge and try again. So it
// also leaves its change as a note, under a key that nobody contests, for the next reader to merge.
import {
  ABSENT,
  changedKeys,
  childAt,
  childrenOf,
  containerLike,
  equal,
  idOf,
  keysOf,
  mergeThreeWay,
  shapeOf,
  type Entries,
} from '@stapel/core/internal'
import type { Fields } from '../../../objects.js'
import { NOTES, sectionKey, type Key, type Note, type NoteId } from '../rows.js'
import {
  areAlike,
  differingKeys,
  packRecord,
  unpackKeys,
  withFields,
  type Contents,
  type Parts,
  type Stamp,
} from '../values/contents.js'
import { pack, unpack } from '../values/part.js'

interface Change {
  /** Absent if the tab has not read the record, and so replaces it. */
  before?: Fields
  after: Fields
  /** The tab knew of no record, and `after` is its whole state. */
  isFirst?: boolean
}

// A longer value would have to be fetched from the page, which by then is gone.
const PIECE = 30_000
// An object with fewer keys is a thing and not a table, and a merge may have to take it whole.
const LONG_TABLE = 100
// The unchanged items that are kept on each side of a change, to tell where it belongs.
const NEIGHBOURS = 5

/** Whether `after` has the keys that it shares with `before` in their order, and new ones last. */
function keepsOrder(before: object, after: object): boolean {
  const keys = keysOf(after)
  const shared = keysOf(before).filter((key) => childAt(after, key) !== ABSENT)
  return shared.every((key, index) => key === keys[index])
}

/** Two versions of a list of items with ids, less the equal items at both ends but a few. */
function trimList(before: unknown[], after: unknown[]): unknown[][] {
  const lists = [before, after]
  const hasIds = (list: unknown[]): boolean =>
    new Set(list.map(idOf)).add(undefined).size > list.length
  const shorter = Math.min(before.length, after.length)
  if (shorter <= LONG_TABLE || !lists.every(hasIds)) return lists
  let [head, tail] = [0, 0]
  while (head < shorter && equal(before[head], after[head])) head++
  const fromEnd = (list: unknown[]): unknown => list[list.length - 1 - tail]
  while (head + tail < shorter && equal(fromEnd(before), fromEnd(after))) tail++
  const [start, cut] = [head, tail].map((count) => Math.max(0, count - NEIGHBOURS))
  return lists.map((list) => list.slice(start, list.length - cut!))
}

/** Two versions of a value, less the rows of its long tables that are equal in both. */
function trim(before: unknown, after: unknown): unknown[] {
  const shape = shapeOf(before)
  if (!shape || shape === 'Set' || shape !== shapeOf(after)) return [before, after]
  if (Array.isArray(before)) return trimList(before, after as unknown[])
  const sides = [before, after] as [object, object]
  const isTable = keysOf(sides[0]).length > LONG_TABLE && keepsOrder(...sides)
  const changed = new Map<unknown, unknown[]>()
  for (const key of changedKeys(...sides)) {
    const [old, now] = sides.map((side) => childAt(side, key))
    if (!isTable) changed.set(key, trim(old, now))
    else if (!equal(old, now)) changed.set(key, [old, now])
  }
  return sides.map((side, index) => {
    const kept = childrenOf(side).filter(([key]) => !isTable || changed.has(key))
    const entries: Entries = kept.map(([key, child]) => [key, changed.get(key)?.[index] ?? child])
    return containerLike(side, entries)
  })
}

function changeOf(base: Parts | undefined, ours: Parts, isFirst: boolean): Change {
  if (isFirst || !base)
    return { before: base && unpackKeys(base), after: unpackKeys(ours), isFirst: true }
  const keys = differingKeys(base, ours)
  const [before, after] = trim(unpackKeys(base, keys), unpackKeys(ours, keys)) as [Fields, Fields]
  return { before, after }
}

/** The rows of a note of the change from `base` to `ours`. */
export function noteRows(base: Parts | undefined, ours: Contents, isFirst: boolean): unknown[] {
  const { text, files } = pack('change', changeOf(base, ours.parts, isFirst), { flat: true })!
  const rows: unknown[] = [[ours.stamp, ...files]]
  for (let start = 0; start < text.length; start += PIECE) {
    rows.push(text.slice(start, start + PIECE))
  }
  return rows
}

export const noteKey = (name: string, id: NoteId): Key => sectionKey(name, NOTES, ...id)

/**
 * `contents` with the note's change, which is the later one. A change to a record that has been
 * cleared since is dropped. Throws if the note is damaged, or of another version.
 */
export function applyNote(contents: Contents | undefined, { rows }: Note): Contents | undefined {
  const [[stamp, ...files], ...pieces] = rows as [[Stamp, ...object[]]]
  const part = { text: pieces.join(''), files, collections: [] }
  const { before, after, isFirst } = unpack('change', part) as Change
  if (contents && !areAlike(stamp, contents.stamp)) throw Error('another version')
  if (!contents || !before)
    return isFirst ? { stamp, parts: packRecord({ state: after }).parts } : undefined
  const keys = Object.keys({ ...before, ...after })
  const merged = mergeThreeWay(before, after, unpackKeys(contents.parts, keys))
  return { stamp, parts: withFields(contents.parts, keys, merged) }
}
