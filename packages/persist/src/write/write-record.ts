import { DEV, mergeThreeWay } from '@stapel/core/internal'
import { warnOfConflicts, warnOfLosses } from '../dev/warnings.js'
import { Newer, persistError } from '../errors.js'
import { attempt, isMutable, savedPart, type Fields } from '../objects.js'
import { run, type Steps } from '../steps.js'
import type { Write } from '../storages/types.js'
import type { PersistErrorCode, StorageValue } from '../types.js'
import { admit, protect, setAside, stepAside } from './protect.js'
import { withRoom } from './room.js'
import { markWaiting, type Request, type Taken, type Writer } from './writer.js'

// More failures than this, each within a second of the last, are `onError` answering itself.
const MAX_STREAK = 50

/** Records that a write has failed, and reports it unless `silent`. */
export function failWrite(
  writer: Writer,
  cause: unknown,
  silent?: boolean,
  code: PersistErrorCode = 'write',
): void {
  const { persistence, options, streak } = writer
  const at = Date.now()
  writer.streak = { at, length: streak && at - streak.at < 1000 ? streak.length + 1 : 1 }
  if (writer.phase === 'writing') writer.phase = 'failed'
  writer.request.insist = true
  writer.error = persistError(code, cause, options.name)
  if (!silent && writer.streak.length <= MAX_STREAK) persistence.tell(writer.error)
  persistence.notify()
}

/** Hands `record` to the storage, beside the record if a newer app has got there first. */
function* store(
  writer: Writer,
  record: StorageValue<unknown>,
  { recheck, insist = false }: Request,
  closing = false,
): Steps {
  const { sync } = writer.persistence
  const write: Write = {
    record,
    recheck,
    insist,
    closing,
    admit: (raw) => run(admit(writer, raw)),
    keep: (raw, cause) => run(setAside(writer, raw, 'conflict', cause)),
    mergesAll: !!sync?.merge,
    merge:
      sync?.merge ??
      ((base, ours, theirs) =>
        mergeThreeWay(base, ours, theirs, DEV ? warnOfConflicts(writer) : undefined)),
  }
  const put = (): unknown => writer.outlet.write(write)

  try {
    if ((yield* withRoom(writer, put)) !== false) writer.isUnconfirmed = false
  } catch (cause) {
    if (!(cause instanceof Newer)) throw cause
    stepAside(writer, cause)
    yield* withRoom(writer, put)
  }
  writer.unusable = writer.isBlind = writer.lacksCopy = undefined
  if (DEV) warnOfLosses(writer, record.state)
}

/**
 * Whether `part` has the values of `last`. This is on the path of every `set`, where the symbols that
 * `changedKeys` looks for cost more than the rest.
 */
function compareParts(part: Fields, last: Fields, state: Fields, request: Request): boolean {
  let unmatched = Object.keys(last).length
  let hasNews = false
  for (const key in part) {
    const value = part[key]
    if (Object.is(value, last[key]) && (value !== undefined || key in last)) {
      unmatched--
      // An object that `partialize` picked out may have been changed in place, and set through its parent.
      if (value !== state[key] && isMutable(value)) request.recheck ??= 'flush'
    } else hasNews = true
  }
  return !hasNews && !unmatched
}

/** Takes the part of the state to save as the writer's last. */
function takePart(writer: Writer, request: Request): Taken {
  if (request.taken) return request.taken
  const last = writer.part
  const state = savedPart(writer.options, writer.state) as Fields
  const isPlain = state?.constructor === Object
  if (!isPlain && isMutable(state)) request.recheck ??= 'flush'
  const isSame = isPlain && !!last && compareParts(state, last, writer.state as Fields, request)
  // A copy, because `partialize` may return a live object.
  if (!isSame) writer.part = isPlain ? { ...state } : undefined
  return { state, isSame }
}

/**
 * Whether a change leaves a writer that is at rest with nothing to do. It looks only if the write would
 * start at once, and hands that write what it has found, so that `partialize` runs once for the change.
 */
export function staysSaved(writer: Writer): boolean {
  const { phase, dirty, tail, error, options, persistence, request } = writer
  const isAtRest = phase === 'saved' && dirty && !tail && !error
  if (!isAtRest || options.debounce || persistence.sync) return false
  // If `partialize` throws, the write meets the error too, and reports it.
  const taken = attempt(() => takePart(writer, request))
  if (taken?.isSame && !request.recheck && !request.insist) return true
  request.taken = taken
  return false
}

/** Stores the writer's state, unless nothing that is saved can have changed. */
function* storeChanges(writer: Writer, request: Request, closing?: boolean): Steps {
  const { version, ttl } = writer.options
  const { state, isSame } = takePart(writer, request)
  if (!isSame) writer.isUnconfirmed = true
  if (request.isFlush) request.insist ||= writer.isUnconfirmed
  // `onError` has heard that this very data cannot be saved.
  else if (isSame && writer.error) request.silent = true
  const record = ttl ? { state, version, savedAt: Date.now() } : { state, version }
  const onStored = writer.persistence.sync?.writing?.(record, writer.key, request.recheck)
  const isNeeded = !isSame || request.recheck || request.insist || 'tab' in record
  if (isNeeded && (yield* protect(writer, closing))) yield* store(writer, record, request, closing)
  onStored?.()
}

/** Writes what waits. Never throws: a failure is reported, and left in `writer.error`. */
export function* writeRecord(writer: Writer, closing?: boolean): Steps {
  const { persistence, options, request } = writer
  let code: PersistErrorCode = 'write'
  writer.queued = false
  if (writer.phase !== 'waiting') return
  writer.phase = 'writing'
  writer.request = {}

  try {
    yield* storeChanges(writer, request, closing)
    code = 'clear'
    if (writer.movedFrom) yield options.storage!.removeItem(writer.movedFrom)
    writer.movedFrom = writer.error = writer.streak = undefined
    if ((writer.phase as string) !== 'waiting') writer.phase = 'saved'
    persistence.notify()
  } catch (cause) {
    writer.request.recheck ??= request.recheck
    failWrite(writer, cause, request.silent, code)
  }
}

/** Removes the record. One left under an earlier name would come back at the next start. */
export function* removeRecords(writer: Writer): Steps {
  const { name, storage, previousNames = [] } = writer.options
  for (const key of [name, ...previousNames]) yield storage!.removeItem(key)
  // A write that was queued earlier may have taken a change made since, which is gone with it.
  if (writer.dirty) markWaiting(writer, { insist: true })
  else writer.error = undefined
}
