import { DEV, withContext } from '@stapel/core/internal'
import { warnOfMismatch } from '../dev/warnings.js'
import { Newer } from '../errors.js'
import { checkShape, mergeStored, type Live, type Merged } from '../merge/merge-stored.js'
import { savedPart } from '../objects.js'
import type { PersistErrorCode } from '../types.js'
import { aim, type Writer } from '../write/writer.js'
import { fail, type Failure, type Reading } from './read-record.js'

interface Outcome extends Merged {
  /** Why no record was loaded, if there is one. */
  failure?: Failure
}

/** What a hydration comes to. */
export interface Loaded extends Outcome {
  /** The record is of another version or name, and has to be written although nothing changed. */
  isStale: boolean
  /** What to report, in order: the first cause of each code. */
  problems: Map<PersistErrorCode, unknown>
  /** Hears that a mounted slice turns down its part of the record, which the next write would destroy. */
  refuse(cause: Error): void
}

/** Undefined if the record was not found or could not be merged, which `reading` then tells. */
export function mergeReading(writer: Writer, reading: Reading, live: Live): Merged | undefined {
  if (reading.outcome !== 'found') return undefined
  try {
    reading.step = 'corrupt'
    checkShape(writer, reading.state)
    reading.step = 'merge'
    const merged = mergeStored(writer, reading.state, live)
    if (DEV) warnOfMismatch(writer, reading.state, merged.base)
    return merged
  } catch (cause) {
    fail(reading, cause)
  }
}

/** What a hydration lets the writer know of the record under the store's name. */
function knowledgeOf(spared: Failure | undefined): Writer['record'] {
  if (!spared) return 'read'
  // A storage of text that was given records would be filled with "[object Object]".
  return spared.code === 'read' && spared.usesDefaults ? 'locked' : undefined
}

/** Has `writer` go on from what was read. */
function prime(writer: Writer, reading: Reading, base: unknown, isRefused: boolean): void {
  const { raw = null, failure, gap, spared } = reading
  const isUnread = failure?.code === 'read'
  // A later read has failed, so what the writer knows from the one before still holds.
  if (isUnread && !spared) return
  const key = spared ? reading.key : writer.options.name
  const isMoved = reading.key !== key
  writer.record = knowledgeOf(spared)
  writer.spared = spared?.code
  writer.isBlind = isUnread
  writer.movedFrom = isMoved && reading.outcome === 'found' ? reading.key : undefined
  writer.unusable = (failure || isRefused || gap instanceof Newer) && raw
  const start = {
    raw: isMoved ? null : raw,
    replace: !!(failure || gap),
    base: () => savedPart(writer.options, base),
  }
  aim(writer, key, isUnread ? undefined : start)
}

/** The state when no record is loaded. As in Zustand, `merge` is asked if hydration is to finish. */
function withoutRecord(writer: Writer, live: Live, failure?: Failure): Outcome {
  try {
    if (failure?.usesDefaults !== false) return { ...mergeStored(writer, undefined, live), failure }
  } catch (cause) {
    failure = { code: 'merge', cause, usesDefaults: false }
  }
  const { state, early } = live
  return { next: state, base: early[0] ? early[0].previous : state, conflicts: [], failure }
}

/** Works out the state after hydration, and readies `writer` to save it. Commits nothing. */
export function load(writer: Writer, reading: Reading, live: Live): Loaded {
  const { spared, gap } = reading
  const problems: Loaded['problems'] = new Map()
  const note = (problem?: Pick<Failure, 'code' | 'cause'>): unknown =>
    problem && !problems.has(problem.code) && problems.set(problem.code, problem.cause)
  const refuse = (cause: Error): void => {
    writer.unusable = reading.raw
    note({ code: 'corrupt', cause })
  }

  note(spared)
  if (gap instanceof Newer) note({ code: 'newer', cause: gap })
  const merged = withContext(writer.persistence.channel, { origin: 'hydration', refuse }, () =>
    mergeReading(writer, reading, live),
  )
  const outcome: Outcome = merged ?? withoutRecord(writer, live, spared ?? reading.failure)
  const { conflicts, base } = outcome
  note(reading.failure)
  note(outcome.failure)
  // The record can be read again, and wins over the changes that were saved beside it.
  if (merged && !spared && writer.key !== writer.options.name && writer.dirty)
    conflicts.push(writer.key)
  if (conflicts.length) note({ code: 'conflict', cause: conflicts })
  prime(writer, reading, base, problems.has('corrupt'))
  return { ...outcome, problems, refuse, isStale: !!(merged && (gap || writer.movedFrom)) }
}
