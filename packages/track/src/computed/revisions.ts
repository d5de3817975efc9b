// Tells memoised functions when an object that kept its identity has changed inside.
import { isObject } from '@stapel/core/internal'
import { contentsOf, isSettled } from '../contents.js'

/** Stands for an object's contents. It is replaced when they change, or may have. */
export interface Revision {
  parts: unknown[] | undefined
  doubted: boolean
}

const MAX_PARTS = 1000

const revisions = /* @__PURE__ */ new WeakMap<object, Revision>()

/** Everything in `value`, as a list. Undefined if it is too large or has parts that cannot be seen. */
function fingerprint(value: unknown): unknown[] | undefined {
  const parts = [value]
  // The loop also reaches what it appends.
  for (const part of parts) {
    if (!isObject(part) || isSettled(part)) continue
    const inside = contentsOf(part)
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
  const parts = fingerprint(value)
  const revision = known && areSame(known.parts, parts) ? known : { parts, doubted: false }
  revision.doubted = false
  revisions.set(value, revision)
  return revision
}

/** Has the contents of `value` compared when they are next needed. */
export function doubt(value: unknown): void {
  const known = revisions.get(value as object)
  if (known && !isSettled(value)) known.doubted = true
}
