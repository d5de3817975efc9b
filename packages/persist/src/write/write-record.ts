import { DEV, isObject, mergeThreeWay } from '@stapel/core/internal'
import { warnOfConflicts, warnOfLosses } from '../dev/warnings.js'
import { Newer, persistError } from '../errors.js'
import { savedPart, type Fields } from '../objects.js'

import { run, type Steps } from '../steps.js'
import type { Write } from '../storages/types.js'
import type { PersistErrorCode, StorageValue } from '../types.js'
import { admit, protect, setAside, stepAside } from './protect.js'
import { withRoom } from './room.js'
import { markWaiting, type Request, type Writer } from './writer.js'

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
  const { persistence } = writer
  const write: Write = {
    record,
    recheck,
    insist,
    closing,
    admit: (raw) => run(admit(writer, raw)),
    keep: (raw, cause) => run(setAside(writer, raw, 'conflict', cause)),
    mergesAll: !!persistence.sync?.merge,
    merge:
      persistence.sync?.merge ??
      ((base, ours, theirs) =>
        mergeThreeWay(base, ours, theirs, DEV ? warnOfConflicts(writer) : undefined)),
  }

  try {
    if ((yield* withRoom(writer, () => writer.outlet.write(write))) !== false)
      writer.isUnconfirmed = false
  } catch (cause) {
    if (!(cause instanceof Newer)) throw cause
    stepAside(writer, cause)
    yield* withRoom(writer, () => writer.outlet.write(write))
  }
  writer.unusable = writer.isBlind = writer.lacksCopy = undefined
  if (DEV) warnOfLosses(writer, record.state)
}

/** Whether the saved part may hold an object that was changed in place, and set through its parent. */
const hasPicked = (part: Fields, last: Fields, state: Fields): boolean =>
  Object.keys(part).some(
    (key) =>
      !Object.isFrozen(part[key]) &&
      isObject(part[key]) &&
      part[key] === last[key] &&
      part[key] !== state[key],
  )

// On the path of every `set`, where the symbols that `changedKeys` looks for cost more than the rest.
function haveSameValues(a: Fields, b: Fields): boolean {
  const keys = Object.keys(a)
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => key in b && Object.is(a[key], b[key]))
  )
}

/** Takes the part to save as the writer's last, and tells whether it is like the one before. */
function takePart(writer: Writer, request: Request): { part: unknown; isSame: boolean } {
  const { part: last, state } = writer
  const part = savedPart(writer.options, state) as Fields
  // A copy, because `partialize` may return a live object.
  const copy = (writer.part = part?.constructor === Object ? { ...part } : undefined)
  if (copy ? last && hasPicked(copy, last, state as Fields) : !Object.isFrozen(part))
    request.recheck ??= 'flush'
  return { part, isSame: !!copy && !!last && haveSameValues(last, copy) }
}

/** Adds to `request` what follows from whether the saved part is like the last. */
function complete(request: Request, writer: Writer, isSame: boolean): void {
  if (!isSame) writer.isUnconfirmed = true
  if (request.isFlush) request.insist ||= writer.isUnconfirmed
  // `onError` has heard that this very data cannot be saved.
  else if (isSame && writer.error) request.silent = true
}

/** Stores the writer's state, unless nothing that is saved can have changed. */
function* storeChanges(writer: Writer, request: Request, closing?: boolean): Steps {
  const { version, ttl } = writer.options
  const { part: state, isSame } = takePart(writer, request)
  complete(request, writer, isSame)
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
