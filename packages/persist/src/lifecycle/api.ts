import { flushBatch, nextState, withContext } from '@stapel/core/internal'
import { persistError } from '../errors.js'
import { hasUnsaved } from '../merge/early.js'
import { savedPart } from '../objects.js'
import { readBackups, removeBackups, type Backup } from '../read/backups.js'
import { mergeReading } from '../read/load.js'
import { besideKey, fail, readRecord } from '../read/read-record.js'
import { run, type Steps } from '../steps.js'
import type { PersistApi, PersistStatus } from '../types.js'
import { keepCopy, peek } from '../write/protect.js'
import { cancelTimers, enqueue, save } from '../write/schedule.js'
import { removeRecords } from '../write/write-record.js'
import { aim, markWaiting, type Writer } from '../write/writer.js'
import { setOptions, switchTo } from './accounts.js'
import { hydrate, isLoading, settle, whenSettled } from './hydration.js'
import type { Persistence } from './persistence.js'

const listen =
  <L>(listeners: Set<L>) =>
  (listener: L) => {
    listeners.add(listener)
    return () => void listeners.delete(listener)
  }

/** Removes the backups, and what was saved beside the record. */
function* removeCopies(writer: Writer): Steps {
  const { options, layer } = writer
  const key = besideKey(options.name)
  try {
    const backups = yield* readBackups(writer)
    if (!backups) return
    yield* removeBackups(writer, backups)
    if (yield layer.raw.getItem(key)) yield options.storage!.removeItem(key)
  } catch (cause) {
    writer.report('clear', cause)
  }
}

function* clear(writer: Writer, wasBeside: boolean): Steps {
  const { name, storage } = writer.options
  try {
    yield* removeRecords(writer)
  } catch (cause) {
    // The record is still there, and is no other tab's work for the next write to keep.
    aim(writer, name)
    throw cause
  }
  if (wasBeside) yield storage!.removeItem(besideKey(name))
  yield* removeCopies(writer)
}

/** Throws a synchronous storage's failure, and rejects with an asynchronous one's. */
function clearStorage(persistence: Persistence): Promise<void> {
  const { writer } = persistence
  flushBatch(persistence.channel)
  let removal: void | Promise<void> = undefined
  if (writer) {
    const { name } = writer.options
    const wasBeside = writer.key !== name
    cancelTimers(writer)
    Object.assign(writer, { phase: 'saved', request: {}, record: 'read', state: persistence.state })
    writer.spared = writer.isBlind = undefined
    writer.dirty = writer.queued = writer.error = writer.unusable = writer.movedFrom = undefined
    const { state } = persistence
    aim(writer, name, { raw: null, base: () => savedPart(writer.options, state) })
    removal = enqueue(writer, clear(writer, wasBeside))
    removal?.catch((cause) => writer.report('clear', cause))
  }
  persistence.turn++
  persistence.early = persistence.error = undefined
  persistence.sync?.cleared?.()
  settle(persistence, 'ready')
  return Promise.resolve(removal)
}

async function flush(persistence: Persistence): Promise<void> {
  flushBatch(persistence.channel)
  // It answers for the record that the changes were made for, even if the store has left that since.
  const { writer } = persistence
  while (isLoading(persistence) && writer === persistence.writer) await whenSettled(persistence)
  if (!writer) return
  const isLeft = writer !== persistence.writer
  const early = isLeft ? undefined : persistence.early
  if (hasUnsaved(early)) throw persistError('held', persistence.phase, writer.options.name)
  if (writer.dirty && !early && !isLeft) {
    const { recheck = 'flush' } = writer.request
    markWaiting(writer, { recheck, silent: persistence.handling > 0, isFlush: true })
  }
  await save(writer)
  if (writer.error) throw writer.error
}

const backupsOf = async ({ writer }: Persistence): Promise<Backup[]> =>
  (writer && (await run(readBackups(writer)))) || []

async function restoreBackup(persistence: Persistence, index?: number): Promise<void> {
  const { channel, writer, options } = persistence
  if (persistence.phase === 'idle') hydrate(persistence)
  await whenSettled(persistence)
  const backups = await backupsOf(persistence)
  const backup = backups[index ?? backups.length - 1]
  const reading = backup && (await run(readRecord(writer!, backup.key)))
  if (writer) await save(writer)
  const replaced = writer && (await run(peek(writer, writer.key)))
  // After a switch of user, this would be another's data.
  if (!reading?.outcome || writer !== persistence.writer) {
    throw persistError('backup', RangeError(`no backup ${index ?? 'to restore'}`), options.name)
  }
  const refuse = (cause: Error): void => fail(reading, cause)
  const live = { state: channel.state, early: [] }
  // As at hydration, so that slices get their defaults and turn down what does not fit.
  const next = withContext(channel, { origin: 'hydration', refuse }, () => {
    const merged = mergeReading(writer!, reading, live)
    return merged && nextState(channel, live.state, merged.next, true)
  })
  if (reading.failure) throw persistError(reading.failure.code, reading.failure.cause, options.name)
  // The copy comes before the write, and pushes out no backup until that has succeeded.
  if (replaced) enqueue(writer!, keepCopy(writer!, replaced, 'add'))
  persistence.commit(next, { action: 'persist/restore' })
  await flush(persistence)
  if (replaced) await enqueue(writer!, keepCopy(writer!, replaced, 'trim'))
}

const statusOf = (persistence: Persistence): PersistStatus =>
  isLoading(persistence)
    ? 'loading'
    : persistence.phase === 'failed'
      ? 'error'
      : (persistence.phase as PersistStatus)

/** What `usePersistStatus` shows. The React package declares the same key, as it cannot import this one. */
const STATUS: unique symbol = /* @__PURE__ */ Symbol.for('stapel.persist')

function readStatus(persistence: Persistence): object {
  const { writer, early, error } = persistence
  const isPending = writer && (writer.phase !== 'saved' || hasUnsaved(early))
  const saving = writer?.error ? 'error' : isPending ? 'pending' : 'saved'
  return { hydration: statusOf(persistence), saving, error: writer?.error ?? error }
}

/** `store.persist`. */
export function createApi(persistence: Persistence): PersistApi<unknown> {
  const api: PersistApi<unknown> = {
    getOptions: () => persistence.options,
    setOptions: (changes) => setOptions(persistence, changes),
    clearStorage: () => clearStorage(persistence),
    async rehydrate() {
      persistence.claimHeld?.()
      return hydrate(persistence)
    },
    hasHydrated: () => !!persistence.hydrated,
    onHydrate: listen(persistence.starting),
    onFinishHydration: listen(persistence.finishing),
    status: () => statusOf(persistence),
    ready: () => whenSettled(persistence),
    flush: () => flush(persistence),
    getBackups: async () => (await backupsOf(persistence)).map(({ raw }) => raw),
    restoreBackup: (index) => restoreBackup(persistence, index),
    switchTo: (target) => switchTo(persistence, target),
  }
  const status = { read: () => readStatus(persistence), subscribe: listen(persistence.watchers) }
  return Object.assign(api, { [STATUS]: status })
}
