import { hasOwn, isObject, isPlainObject } from '@stapel/core/internal'
import { descend, isRedacted, keyText, type Redaction } from './redaction.js'
import { MAX_DEPTH, snapshot } from './snapshot.js'
import type { LogChange, LogRecord } from './types.js'

const MAX_CHANGES = 100

type Visit = (key: unknown, previous: unknown, next: unknown, inBoth: boolean) => void

/** Visits the children of two containers of one kind. False if they are not that. */
function visitChildren(a: unknown, b: unknown, visit: Visit): boolean {
  if (Array.isArray(a) && Array.isArray(b)) {
    for (let index = 0; index < Math.max(a.length, b.length); index++) {
      visit(index, a[index], b[index], index < a.length && index < b.length)
    }
  } else if (a instanceof Map && b instanceof Map) {
    for (const [key, value] of b) visit(key, a.get(key), value, a.has(key))
    for (const [key, value] of a) if (!b.has(key)) visit(key, value, undefined, false)
  } else if (isPlainObject(a) && isPlainObject(b)) {
    for (const key of Object.keys(b))
      visit(key, hasOwn(a, key) ? a[key] : undefined, b[key], hasOwn(a, key))
    for (const key of Object.keys(a)) if (!hasOwn(b, key)) visit(key, a[key], undefined, false)
  } else return false
  return true
}

const sameContent = (a: unknown, b: unknown): boolean =>
  a instanceof Date
    ? b instanceof Date && Object.is(+a, +b)
    : a instanceof Set &&
      b instanceof Set &&
      a.size === b.size &&
      [...a].every((item) => b.has(item))

/** The paths at which two states differ. Parts that kept their identity are not entered. */
export function diff(
  before: unknown,
  after: unknown,
  rootRedaction: Redaction,
): Pick<LogRecord, 'changes' | 'truncated'> {
  const changes: LogChange[] = []
  let truncated = false
  // The pairs being compared, which ends cycles, and those found alike, which ends the repeats of a
  // shared part. One that differs is listed under each of its paths, as far as the limit allows.
  const settled = new Map<unknown, Set<unknown>>()

  function compare(previous: unknown, next: unknown, path: string[], redaction: Redaction): void {
    if (truncated || sameContent(previous, next)) return
    if (isObject(previous) && isObject(next) && !isRedacted(redaction) && path.length < MAX_DEPTH) {
      const partners = settled.get(previous) ?? new Set()
      if (partners.has(next)) return
      settled.set(previous, partners.add(next))
      const listed = changes.length
      const entered = visitChildren(previous, next, (key, a, b, inBoth) => {
        if (truncated || (inBoth && Object.is(a, b))) return
        const text = keyText(key)
        compare(a, b, [...path, text], descend(redaction, text))
      })
      if (!entered || changes.length > listed) partners.delete(next)
      if (entered) return
    }
    if (changes.length === MAX_CHANGES) truncated = true
    else {
      const show = (value: unknown): unknown =>
        value === undefined ? value : snapshot(value, redaction)
      changes.push({ path: path.join('.'), previous: show(previous), next: show(next) })
    }
  }

  compare(before, after, [], rootRedaction)
  return { changes, truncated }
}
