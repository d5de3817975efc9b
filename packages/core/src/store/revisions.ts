// Tells memoised functions and `useTracked` when an object that kept its identity has changed inside.
import { childrenOf, shapeOf } from '../structure/children.js'
import { isCollection } from '../structure/collection-kind.js'
import { isObject } from '../structure/objects.js'
import type { Channel } from './channel.js'
import { findSetAgain, isSettled } from './set-again.js'
import { stagesOf, type Stage } from './stages.js'

/** Stands for an object's contents. It is replaced when they change, or may have. */
export interface Revision {
  parts: unknown[] | undefined
  doubted: boolean
}

// A larger object is not compared: it counts as changed whenever it is doubted.
const MAX_PARTS = 1000

const revisions = /* @__PURE__ */ new WeakMap<object, Revision>()

/** The keys and values directly in a container, or a Date's time. Undefined for any other instance. */
export function contentsOf(value: object): unknown[] | undefined {
  if (Array.isArray(value)) return value
  if (value instanceof Date) return [+value]
  return shapeOf(value) && childrenOf(value).flat()
}

/** Spares `contentsOf` a container that it would be slow to list. */
const isLarge = (value: object): boolean =>
  !Array.isArray(value) &&
  (value instanceof Map || value instanceof Set ? value.size : Object.keys(value).length) >
    MAX_PARTS

/** Everything in `value`, as a list. Undefined if it is too large or has parts that cannot be seen. */
function fingerprint(value: object): unknown[] | undefined {
  if (isCollection(value)) return undefined
  const parts: unknown[] = [value]
  // The loop also reaches what it appends.
  for (const part of parts) {
    if (!isObject(part) || isSettled(part)) continue
    const inside = isLarge(part) ? undefined : contentsOf(part)
    if (!inside || parts.length + inside.length > MAX_PARTS) return undefined
    parts.push(inside.length, ...inside)
  }
  return parts
}

const areSame = (a: unknown[] | undefined, b: unknown[] | undefined): boolean =>
  !!a && a.length === b?.length && a.every((part, index) => Object.is(part, b[index]))

export function revisionOf(value: unknown): Revision | undefined {
  if (!isObject(value)) return undefined
  const known = revisions.get(value)
  if (known && !known.doubted) return known
  let parts: unknown[] | undefined
  try {
    parts = fingerprint(value)
  } catch {
    // A getter inside threw, so that part cannot be seen.
  }
  const revision = known && areSame(known.parts, parts) ? known : { parts, doubted: false }
  revision.doubted = false
  revisions.set(value, revision)
  return revision
}

/** Has the contents of `value` compared when they are next needed. */
export function doubt(value: unknown): void {
  const known = revisions.get(value as object)
  if (known) known.doubted = true
}

const doubtSetAgain: Stage = ({ previous, value }) =>
  findSetAgain(previous, value)?.objects.forEach(doubt)

/** From now on, what an update of this store or of a slice in it sets again is doubted. */
export function watchRevisions<T>(channel: Channel<T>): void {
  const { touched } = stagesOf(channel)
  if (!touched.includes(doubtSetAgain)) touched.push(doubtSetAgain)
}
