// The difference between two snapshots, as it is sent. A patch fits only the snapshot that it was
// made from; bringing a change to any other is the three-way merge's job.
import {
  ABSENT,
  changedKeys,
  childAt,
  childrenOf,
  COLLECTION,
  containerLike,
  equal,
  idOf,
  isCollection,
  isObject,
  keysOf,
  shapeOf,
  type AnyCollection,
  type Placement,
  type Row,
} from '@stapel/core/internal'
import { pack, unpack, type Parcel } from './parcel.js'
import { snapshot } from './snapshot.js'

/** A stretch of a list: `count` old items from index `from`, or a patch of the one there. */
export interface Run {
  from: number
  count: number
  patch?: Patch
}

/** Keys that are removed, and then keys that are set. A new key goes to the end. */
export interface KeyedPatch {
  removed: unknown[]
  changed: [key: unknown, patch: Patch][]
  /** In a collection, the new keys that then move from there. */
  placed?: Placement[]
}

export type Patch = Parcel | KeyedPatch | { runs: Run[] }

function diffList(before: unknown[], after: unknown[]): Patch {
  const runs: Run[] = []
  let places: Map<unknown, number> | undefined
  let next = 0
  const placeOf = (item: unknown): number => {
    const label = idOf(item) ?? item
    if (Object.is(label, idOf(before[next]) ?? before[next])) return next
    places ??= new Map(before.map((old, index) => [idOf(old) ?? old, index]))
    return places.get(label) ?? -1
  }
  for (const item of after) {
    const from = placeOf(item)
    const patch = from < 0 ? pack(item) : diff(before[from], item)
    const last = runs[runs.length - 1]
    if (!patch && last && !last.patch && from === next) last.count++
    else runs.push({ from, count: 1, patch })
    if (from >= 0) next = from + 1
  }
  return { runs }
}

/**
 * The child that `patch` is for, as a snapshot. The rows of a collection are the app's own objects,
 * and may hold functions, so one is copied unless the patch replaces it whole.
 */
export function dataAt(container: object, key: unknown, patch?: Patch): unknown {
  const child = childAt(container, key)
  const isReplaced = patch && 'value' in patch
  return isCollection(container) && child !== ABSENT && !isReplaced ? snapshot(child) : child
}

const holdsCollection = (data: unknown): boolean =>
  isCollection(data) ||
  (!!shapeOf(data) && childrenOf(data as object).some(([, child]) => holdsCollection(child)))

/** A row is sent whole where that is cheap, since its old version may have been changed in place. */
function diffRow(old: unknown, row: unknown): Patch | undefined {
  const data = snapshot(row)
  return holdsCollection(data) ? diff(snapshot(old), data) : pack(data)
}

function placementOf(rows: AnyCollection, { key, position }: Row): Placement | [] {
  const next = rows[COLLECTION].rowsAt(rows, [key], true).find((row) => row.position > position)
  return next ? { key, next: next.key, position } : []
}

/** A row that has moved is removed and added again. Undefined if most have, as after a sort. */
function diffCollection(before: AnyCollection, after: AnyCollection): KeyedPatch | undefined {
  const kind = before[COLLECTION]
  const patch: KeyedPatch = { removed: [], changed: [] }
  const added: Row[] = []
  for (const { before: old, after: row } of kind.changedRows(before, after)) {
    const stays = old && row && Object.is(old.key, row.key)
    if (old && !stays) patch.removed.push(old.key)
    if (!row || (stays && equal(old.value, row.value))) continue
    const change = diffRow(stays ? old.value : undefined, row.value)
    if (change) patch.changed.push([row.key, change])
    if (!stays) added.push(row)
  }
  if (!added[0] || kind.rows(after, added[0].position).length === added.length) return patch
  if (added.filter(({ key }) => before.has(key)).length > after.size / 2) return undefined
  return { ...patch, placed: added.flatMap((row) => placementOf(after, row)) }
}

/** Undefined if removing and appending keys does not give the order of a Map. */
function diffKeyed(before: object, after: object): KeyedPatch | undefined {
  if (isCollection(before)) return diffCollection(before, after as AnyCollection)
  const patch: KeyedPatch = { removed: [], changed: [] }
  for (const key of changedKeys(before, after)) {
    const value = childAt(after, key)
    const change = value !== ABSENT && diff(childAt(before, key), value)
    if (value === ABSENT) patch.removed.push(key)
    else if (change) patch.changed.push([key, change])
  }
  if (shapeOf(before) === 'Object') return patch
  const keys = keysOf(after)
  const kept = keysOf(before).filter((key) => childAt(after, key) !== ABSENT)
  return equal(kept, keys.slice(0, kept.length)) ? patch : undefined
}

/** A key that is an object would arrive as another one. */
const canBeSent = ({ removed, changed, placed = [] }: KeyedPatch): boolean =>
  ![...removed, ...changed.map(([key]) => key), ...placed.map(({ next }) => next)].some(isObject)

/** Undefined if both hold the same data. */
export function diff(before: unknown, after: unknown): Patch | undefined {
  if (Object.is(before, after)) return undefined
  const shape = shapeOf(before) === shapeOf(after) && shapeOf(after)
  if (shape === 'Array' || shape === 'Set') {
    const lists: [unknown[], unknown[]] = [[...(before as unknown[])], [...(after as unknown[])]]
    return equal(...lists) ? undefined : diffList(...lists)
  }
  const patch = shape && diffKeyed(before as object, after as object)
  if (patch && canBeSent(patch))
    return patch.removed.length || patch.changed.length ? patch : undefined
  return equal(before, after) ? undefined : pack(after)
}

function applyToRows(before: AnyCollection, { removed, changed, placed }: KeyedPatch): object {
  const rest = removed.reduce<AnyCollection>((rows, key) => rows.without(key), before)
  const after = changed.reduce(
    (rows, [key, patch]) => rows.with(key, applyPatch(dataAt(rows, key, patch), patch)),
    rest,
  )
  return placed ? before[COLLECTION].place(after, placed) : after
}

function applyKeyed(before: object, { removed, changed }: KeyedPatch): object {
  const entries = new Map(childrenOf(before))
  for (const key of removed) entries.delete(key)
  for (const [key, patch] of changed) entries.set(key, applyPatch(entries.get(key), patch))
  return containerLike(before, [...entries])
}

export function applyPatch(before: unknown, patch: Patch | undefined): unknown {
  if (!patch) return before
  if ('changed' in patch)
    return isCollection(before) ? applyToRows(before, patch) : applyKeyed(before as object, patch)
  if (!('runs' in patch)) return unpack(patch)
  const old = [...(before as unknown[])]
  const items = patch.runs.flatMap(({ from, count, patch }) =>
    patch ? [applyPatch(old[from], patch)] : old.slice(from, from + count),
  )
  return Array.isArray(before) ? items : new Set(items)
}
