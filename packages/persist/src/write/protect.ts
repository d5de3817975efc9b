// What keeps a write from destroying a record that this store has not loaded.
import { Newer } from '../errors.js'
import { backUp, type Half } from '../read/backups.js'
import { besideKey, gapOf, parseRecord } from '../read/read-record.js'
import type { Steps } from '../steps.js'
import type { PersistErrorCode } from '../types.js'
import { aim, type Writer } from './writer.js'

/** Saves beside the record from now on, because a newer app has written it. */
export function stepAside(writer: Writer, cause: Newer): void {
  aim(writer, besideKey(writer.options.name))
  writer.spared = 'newer'
  writer.report('newer', cause)
}

/** Copies `raw` to a backup. A copy that fails is reported, and never keeps a write from going on. */
export function* keepCopy(writer: Writer, raw: unknown, half?: Half): Steps {
  try {
    yield* backUp(writer, raw, half)
  } catch (cause) {
    if (writer.lacksCopy) return
    writer.lacksCopy = true
    writer.report('backup', cause)
  }
}

/** Keeps what someone else has written and this store cannot take in, and reports it. */
export function* setAside(
  writer: Writer,
  raw: unknown,
  code: PersistErrorCode,
  cause: unknown,
): Steps {
  if (raw) yield* keepCopy(writer, raw)
  writer.report(code, cause)
}

/** The state in a record that someone else has written, if it can be merged with this app's. */
export function* admit(writer: Writer, raw: unknown): Steps<unknown> {
  try {
    const record = parseRecord(writer, raw)
    const gap = gapOf(record, writer.options)
    if (gap) throw gap
    return record?.state
  } catch (cause) {
    if (cause instanceof Newer && writer.key === writer.options.name) throw cause
    yield* setAside(writer, raw, 'corrupt', cause)
  }
}

/** What is stored under `key`: null if nothing is, and undefined if it cannot be read. */
export function* peek({ layer }: Writer, key: string): Steps<unknown> {
  try {
    return (yield layer.raw.getItem(key)) || null
  } catch {
    return undefined
  }
}

/**
 * Goes back to the store's name if that can be read by now and holds nothing. The next start would
 * find it empty and look no further.
 */
function* reclaim(writer: Writer): Steps {
  const { key, options, spared } = writer
  if (spared !== 'read' || (yield* peek(writer, options.name)) !== null || writer.spared !== spared)
    return
  Object.assign(writer, {
    spared: undefined,
    record: 'read',
    movedFrom: writer.isBlind ? undefined : key,
  })
  aim(writer, options.name)
}

/** Backs up the record that is about to be overwritten unloaded. False if the write is called off. */
export function* protect(writer: Writer, closing?: boolean): Steps<boolean> {
  const { layer, key, options, record, unusable, isBlind } = writer
  const isUnread = record === 'unread'
  if (record === 'locked') throw Error('needs createJSONStorage')
  // An object has been through `migrate`, which may have changed it before it failed.
  const readsAgain = isUnread || isBlind || (unusable && layer.raw === options.storage)
  const raw = (readsAgain && (yield* peek(writer, key))) || unusable
  if (isUnread) {
    // The state is the last user's, and a `rehydrate()` in this tick shows that it is not meant here.
    // Where there is nothing to overwrite, the write is made at once, and taken back in that case.
    writer.isTentative = !raw && writer.persistence.isForeign
    const tick = Promise.resolve().then(() => (writer.isTentative = false))
    if (raw) yield tick
    if (writer.record !== record) return false
    writer.record = 'read'
  }
  if (raw) yield* keepCopy(writer, raw)
  if (!closing) yield* reclaim(writer)
  return true
}
