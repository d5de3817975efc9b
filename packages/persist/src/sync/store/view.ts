// The way between a store's state and snapshots, in both directions.
import {
  childAt,
  deepCopy,
  hasOwn,
  isCollection,
  isPlainObject,
  loadedCollectionKind,
  mapChildren,
  mergeThreeWay,
  muted,
  nextState,
  shapeOf,
  withContext,
} from '@stapel/core/internal'
import { decode, encode } from '../../codec.js'
import type { SyncLink } from '../../lifecycle/sync-link.js'
import { hasFields, type Fields } from '../../objects.js'
import type { Steps } from '../../steps.js'
import type { Layer } from '../../storages/types.js'
import { fieldOf, fieldsFrom, snapshot } from '../data/snapshot.js'

export interface View {
  link: SyncLink
  layer: Layer
  /** The snapshot of the store's state when it was last looked at. */
  shown: unknown
  /** The top-level values that `shown` was taken from. One that is still there is not read again. */
  sources: Fields
}

/** Passes one value through the app's replacer or reviver, which expect to find it in a record. */
function convert({ layer }: View, way: 'out' | 'in', value: unknown, key?: string): unknown {
  if (!layer.isCustom || !layer.stringify) return value
  const record = { state: key === undefined ? value : { [key]: value } }
  const { state } = (
    way === 'out' ? decode(layer.stringify(record) as string) : layer.parse(encode(record))
  ) as { state: unknown }
  return key === undefined ? state : fieldOf(state, key)
}

/** The snapshot of a saved part, sharing all that it can with `last`. */
export function snapshotPart(view: View, part: unknown, last: unknown = view.shown): unknown {
  if (!hasFields(part) || part.toJSON) return snapshot(convert(view, 'out', part), last)
  const read = (key: string): unknown =>
    hasOwn(view.sources, key) && part[key] === view.sources[key] && last === view.shown
      ? fieldOf(last, key)
      : snapshot(convert(view, 'out', part[key], key), fieldOf(last, key))
  return fieldsFrom(
    Object.keys(part).map((key) => [key, read(key)]),
    last,
  )
}

export const snapshotState = (view: View, state: unknown, last?: unknown): unknown =>
  snapshotPart(view, view.link.partOf(state), last)

/** Takes `state` as what the store shows. */
export function look(view: View, state: unknown, last?: unknown): void {
  const part = view.link.partOf(state)
  view.shown = snapshotPart(view, part, last)
  view.sources = hasFields(part) ? { ...part } : {}
}

/** Whether the store's own value can stand for what `target` has under `key`. */
export const isShown = (view: View, target: unknown, key: string): boolean =>
  Object.is(fieldOf(target, key), fieldOf(view.shown, key))

type Keeps = (key: string) => boolean

/** `target` as a saved part: a copy, but with the store's own values where `keeps` says so. */
export function toPart(view: View, target: unknown, keeps: Keeps): unknown {
  if (!hasFields(target)) return convert(view, 'in', deepCopy(target))
  const valueOf = (key: string): unknown =>
    keeps(key) && hasOwn(view.sources, key)
      ? view.sources[key]
      : convert(view, 'in', deepCopy(target[key]), key)
  return Object.fromEntries(Object.keys(target).map((key) => [key, valueOf(key)]))
}

/** `target` as hydration would hand it to `merge`. Throws the issues of a `schema`. */
export function revive(view: View, target: unknown, keeps: Keeps): Steps<unknown> {
  const { schema, version } = view.link.options()
  // A schema takes what is stored, which is not what the store holds if it transforms.
  return view.link.revive({ state: toPart(view, target, schema ? () => false : keeps), version })
}

/**
 * `live` without the keys that `target` has lost, which a `merge` would take for defaults, and with
 * the collections of `target`, which it would otherwise walk.
 */
function prepare(live: unknown, shown: unknown, target: unknown): unknown {
  if (shown === target) return live
  if (isCollection(live) && isCollection(target)) return target
  if (!isPlainObject(live) || !isPlainObject(shown) || !isPlainObject(target)) return live
  const prepared = { ...live }
  for (const key of Object.keys(shown)) {
    if (!hasOwn(target, key)) delete prepared[key]
    else if (hasOwn(live, key)) prepared[key] = prepare(live[key], shown[key], target[key])
  }
  return prepared
}

export interface Laying {
  target: unknown
  /** What `revive` made of it. */
  revived: unknown
  keeps: Keeps
}

/** `state` with the saved part of `target`. */
export function layOver(view: View, state: unknown, { target, revived, keeps }: Laying): unknown {
  const merged = view.link.options().merge(revived, prepare(state, view.shown, target))
  const live = view.link.state()
  if (!hasFields(merged) || !hasFields(live) || !hasFields(target)) return merged
  const next = { ...merged }
  // A merge may copy what did not change, and then every selector of it would fire.
  for (const key of Object.keys(target)) if (keeps(key) && key in live) next[key] = live[key]
  return next
}

/** `data`, which equals `next`, with its collections: their versions have to stay comparable with the snapshots'. */
function withCollections(data: unknown, next: unknown, entered = new Set()): unknown {
  if (data === next || isCollection(next)) return next
  // What is not saved may have cycles, and a `merge` may have copied it.
  if (!shapeOf(data) || shapeOf(data) !== shapeOf(next) || entered.has(next)) return data
  entered.add(next)
  return mapChildren(data as object, (child, key) =>
    withCollections(child, childAt(next as object, key), entered),
  )
}

/** `next`, with the objects of `live` wherever they hold the same. */
export function withIdentities(live: unknown, next: unknown): unknown {
  const keep = (old: unknown, value: unknown): unknown => {
    if (isCollection(value)) return value
    const kept = mergeThreeWay(old, old, value)
    return loadedCollectionKind() ? withCollections(kept, value) : kept
  }
  if (!hasFields(live) || !hasFields(next)) return keep(live, next)
  const kept = { ...next }
  for (const key of Object.keys(next)) {
    if (hasOwn(live, key)) kept[key] = keep(live[key], next[key])
  }
  return kept
}

/** What the store would make of `next`, such as whole slices and live getters. Commits nothing. */
export function completed(
  { channel }: SyncLink,
  previous: unknown,
  next: unknown,
  origin: 'sync' | 'hydration' = 'sync',
): unknown {
  if (next === previous) return next
  return muted(channel, () =>
    withContext(channel, { origin }, () => nextState(channel, previous, next, true)),
  )
}
