import { ABSENT, changedKeys, childAt, equal, shapeOf } from '@stapel/core/internal'
import { descend, isRedacted, keyText, type Redaction } from './redaction.js'
import { MAX_DEPTH, snapshot } from './snapshot.js'
import type { LogChange, LogRecord } from './types.js'

const MAX_CHANGES = 100

/** Whether both are containers of one kind whose children have keys to make a path of. */
function haveKeys(a: unknown, b: unknown): boolean {
  const shape = shapeOf(a)
  return !!shape && shape !== 'Set' && shape === shapeOf(b)
}

const show = (value: unknown, redaction: Redaction): unknown =>
  value === ABSENT || value === undefined ? undefined : snapshot(value, redaction)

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

  function enter(previous: object, next: object, path: string[], redaction: Redaction): void {
    const partners = settled.get(previous) ?? new Set()
    if (partners.has(next)) return
    settled.set(previous, partners.add(next))
    const listed = changes.length
    for (const key of changedKeys(previous, next)) {
      if (truncated) break
      const text = keyText(key)
      compare(childAt(previous, key), childAt(next, key), [...path, text], descend(redaction, text))
    }
    if (changes.length > listed) partners.delete(next)
  }

  function compare(previous: unknown, next: unknown, path: string[], redaction: Redaction): void {
    if (haveKeys(previous, next)) {
      const isOpen = !isRedacted(redaction) && path.length < MAX_DEPTH
      if (isOpen) return enter(previous as object, next as object, path, redaction)
    } else if (equal(previous, next)) return
    if (changes.length === MAX_CHANGES) truncated = true
    else
      changes.push({
        path: path.join('.'),
        previous: show(previous, redaction),
        next: show(next, redaction),
      })
  }

  compare(before, after, [], rootRedaction)
  return { changes, truncated }
}
