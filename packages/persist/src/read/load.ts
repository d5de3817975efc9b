import { DEV, withContext } from '@stapel/core/internal'
import { warnOfMismatch } from '../dev/warnings.js'
import { Refusal, versionGap } from '../errors.js'
import { checkShape, mergeStored, type Live, type Merged } from '../merge/merge-stored.js'
import { savedPart } from '../objects.js'
import type { Steps } from '../steps.js'

import { aim, type Writer } from '../write/writer.js'
import {
  besideKey,
  fail,
  findRecord,
  isNewer,
  readRecord,
  type Failure,
  type Reading,
} from './read-record.js'

/** The record to hydrate from, and the key to save under. */
export interface Source {
  reading: Reading
  key: string
  /** The record under the store's name, if it has to stay as it is. */
  spared?: Reading
}

/**
 * Reads the record. If it cannot be read, or is a newer app's and cannot be migrated, it is spared,
 * and what was saved beside it is read instead.
 */
export function* readSource(writer: Writer): Steps<Source> {
  const { options } = writer
  const reading = yield* findRecord(options)
  const code = reading.failure?.code
  // A state that came from the record may go on replacing it, though a later read has failed.
  const isUnreadable = code === 'read' && writer.record !== 'read'
  if (!isUnreadable && code !== 'newer') {
    return { reading, key: code === 'read' ? writer.key : options.name }
  }
  const key = besideKey(options.name)
  return { reading: yield* readRecord(options, key), key, spared: reading }
}

type Problem = Pick<Failure, 'code' | 'cause'>

interface Outcome extends Merged {
  /** Why no record was loaded, if there is one. */
  failure?: Failure
}

/** What a hydration comes to. */
export interface Loaded extends Outcome {
  /** What to report, in order. */
  problems: Problem[]
  /** The record is of another version or name, and has to be written although nothing changed. */
  isStale: boolean
}

/** A mounted slice may turn down its part of the record, which the next write would destroy. */
export const refuser =
  (writer: Writer, raw: unknown, problems: Problem[]) =>
  (cause: Error): void => {
    writer.unusable = raw
    if (!problems.some(({ code }) => code === 'corrupt')) problems.push({ code: 'corrupt', cause })
  }

/** Undefined if the record was not found or could not be merged, which `reading` then tells. */
export function mergeReading(writer: Writer, reading: Reading, live: Live): Merged | undefined {
  const { options, persistence } = writer
  const { channel } = persistence
  if (reading.outcome !== 'found') return undefined
  try {
    reading.step = 'corrupt'
    checkShape(options, channel.initial, reading.state)
    reading.step = 'merge'
    const merged = mergeStored(channel, options, reading.state, live)
    if (DEV) warnOfMismatch(writer, reading.state, merged.base ?? merged.next)
    return merged
  } catch (cause) {
    fail(options, reading, cause)
  }
}

/** A later read has failed, so what the writer knows from the one before still holds. */
const isFruitless = ({ reading, spared }: Source): boolean =>
  !spared && reading.failure?.code === 'read'

/** What a hydration lets the writer know of the record under the store's name. */
function knowledgeOf({ spared }: Source): Writer['record'] {
  if (!spared) return 'read'
  // A storage of text that was given records would be filled with "[object Object]".
  return spared.step === 'read' && spared.failure!.cause instanceof Refusal ? 'locked' : undefined
}

/** Has `writer` go on from what was read. */
function prime(writer: Writer, source: Source, base: unknown): void {
  const { options } = writer
  const { reading, key, spared } = source
  const { raw = null, failure, otherVersion } = reading
  const isMoved = reading.key !== key
  const isUnread = failure?.code === 'read'
  if (isFruitless(source)) return
  writer.record = knowledgeOf(source)
  writer.spared = spared?.failure!.code
  writer.isBlind = isUnread
  writer.movedFrom = isMoved && !failure ? reading.key : undefined
  if (failure || isNewer(otherVersion, options)) writer.unusable = raw
  const start = {
    raw: isMoved ? null : raw,
    replace: !!failure || otherVersion !== undefined,
    base: () => savedPart(options, base),
  }
  aim(writer, key, isUnread ? undefined : start)
}

/** What went wrong in the reads. Of a record beside, the same fault is no news. */
function problemsOf({ options }: Writer, { reading, spared }: Source): Problem[] {
  const { failure, otherVersion } = reading
  if (spared)
    return failure && failure.code !== spared.failure!.code
      ? [spared.failure!, failure]
      : [spared.failure!]
  if (failure) return [failure]
  if (!isNewer(otherVersion, options)) return []
  return [{ code: 'newer', cause: Error(versionGap(otherVersion, options.version ?? 0)) }]
}

/** The state when no record is loaded. As in Zustand, `merge` is asked if hydration is to finish. */
function withoutRecord({ persistence, options }: Writer, live: Live, failure?: Failure): Outcome {
  const unchanged = { next: live.state, base: live.early[0]?.previous, conflicts: [] }
  if (failure && !failure.usesDefaults) return { ...unchanged, failure }
  try {
    return { ...mergeStored(persistence.channel, options, undefined, live), failure }
  } catch (cause) {
    return { ...unchanged, failure: { code: 'merge', cause, usesDefaults: false } }
  }
}

/** Works out the state after hydration, and readies `writer` to save it. Commits nothing. */
export function load(writer: Writer, source: Source, live: Live): Loaded {
  const { reading, key, spared } = source
  const refusals: Problem[] = []
  const context = { origin: 'hydration', refuse: refuser(writer, reading.raw, refusals) } as const
  if (!isFruitless(source)) writer.unusable = undefined

  const merged = withContext(writer.persistence.channel, context, () =>
    mergeReading(writer, reading, live),
  )
  const outcome: Outcome = merged ?? withoutRecord(writer, live, (spared ?? reading).failure)
  const { failure, conflicts, next, base = next } = outcome
  const problems = [...problemsOf(writer, source), ...refusals]
  if (failure && !problems.includes(failure)) problems.push(failure)
  // The record can be read again, and wins over the changes that were saved beside it.
  if (merged && !spared && writer.key !== key && writer.dirty) conflicts.push(writer.key)
  if (conflicts.length) problems.push({ code: 'conflict', cause: conflicts })
  prime(writer, source, base)
  const isStale = !!merged && (reading.key !== key || reading.otherVersion !== undefined)
  return { ...outcome, problems, isStale }
}
