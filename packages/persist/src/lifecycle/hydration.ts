// Hydration's state machine:
//
//   idle ──▶ reading ──▶ applying ──▶ ready, or failed
//
// `rehydrate` leads from any phase to `reading`, and `clearStorage` to `ready`. Writes are held
// until `applying`, and go on from there whatever the read came to.
import { DEV, flushBatch, withContext } from '@stapel/core/internal'
import { warnOfSelfReference } from '../dev/warnings.js'
import { hasUnsaved } from '../merge/early.js'
import { hasFields } from '../objects.js'
import { load } from '../read/load.js'
import { findRecord, type Failure } from '../read/read-record.js'
import { run, type Steps } from '../steps.js'
import { awaitWrites, enqueue, save } from '../write/schedule.js'
import { markWaiting, type Writer } from '../write/writer.js'
import { forgetOwner } from './defaults.js'
import { HYDRATION, type Persistence } from './persistence.js'

export const isLoading = ({ phase }: Persistence): boolean =>
  phase === 'reading' || phase === 'applying'

export function settle(persistence: Persistence, phase: 'ready' | 'failed'): void {
  persistence.phase = phase
  persistence.notify()
}

/** Resolves once hydration has ended, well or not. */
export const whenSettled = (persistence: Persistence): Promise<void> =>
  new Promise((resolve) => {
    const check = (): void => {
      if (persistence.phase === 'idle' || isLoading(persistence)) return
      persistence.watchers.delete(check)
      resolve()
    }
    persistence.watchers.add(check)
    check()
  })

/** Reads the record into the state, and lets writes through. Throws only what a listener throws. */
function* readAndApply(persistence: Persistence, writer: Writer): Steps<Failure | undefined> {
  const { channel } = persistence
  // A write still under way would land after the read, and be missing from it.
  yield* awaitWrites(writer)
  const reading = yield* findRecord(writer)
  const early = persistence.early!
  const { next, base, problems, failure, refuse, isStale } = load(writer, reading, {
    state: channel.state,
    early,
  })

  persistence.phase = 'applying'
  persistence.early = undefined
  if (hasFields(reading.state)) for (const key in reading.state) persistence.loadedKeys.add(key)
  if (failure?.usesDefaults !== false) persistence.state = next
  writer.state = persistence.state
  if (isStale || hasUnsaved(early)) markWaiting(writer)
  persistence.sync?.opened?.(base)
  try {
    if (next !== channel.state) {
      persistence.commit(next, { ...HYDRATION, refuse })
    }
  } finally {
    // Also if a listener throws: the state is in place by then.
    const waits = writer.phase === 'waiting'
    for (const [code, cause] of problems) persistence.error = writer.report(code, cause)
    const saving = waits && save(writer)
    if (isStale) yield saving
  }
  return failure
}

type Done = (state?: unknown, error?: unknown) => void

function* hydration(
  persistence: Persistence,
  writer: Writer | undefined,
  done: Done | void,
): Steps {
  const { channel, get } = persistence
  const conclude = (callbacks: () => void): void =>
    withContext(channel, { automatic: true }, callbacks)
  let cause: unknown
  try {
    const failure = writer && (yield* readAndApply(persistence, writer))
    // A listener or `onError` may have started another hydration, and then this one ends here.
    yield
    settle(persistence, failure ? 'failed' : 'ready')
    cause = failure?.cause
    if (!failure || failure.usesDefaults) {
      return conclude(() => {
        done?.(get(), undefined)
        persistence.hydrated = true
        persistence.finishing.forEach((listener) => listener(get()))
      })
    }
  } catch (thrown) {
    if (DEV) warnOfSelfReference(persistence, thrown)
    persistence.error = persistence.report('callback', (cause = thrown))
    settle(persistence, 'failed')
  }
  try {
    conclude(() => done?.(undefined, cause))
  } catch (thrown) {
    // Many callbacks take the state for granted. The failure behind it has been reported.
    if (DEV) warnOfSelfReference(persistence, thrown)
  }
}

/** Tells the listeners that a hydration starts, and returns the callback for its end. */
function announce(persistence: Persistence): Done | void {
  const { get, writer, options } = persistence
  try {
    if (persistence.isForeign) forgetOwner(persistence)
    persistence.notify()
    if (!options.storage) return
    persistence.starting.forEach((listener) => listener(get()))
    return persistence.options.onRehydrateStorage?.(get())
  } catch (error) {
    if (DEV) warnOfSelfReference(persistence, error)
    // A state that came from this record goes on being saved.
    if (writer?.record === 'read') persistence.early = undefined
    settle(persistence, 'failed')
    throw error
  }
}

function* removeRecord({ options, persistence }: Writer): Steps {
  try {
    yield options.storage!.removeItem(options.name)
  } catch (cause) {
    persistence.report('clear', cause)
  }
}

/** Drops what was set between `setOptions` and `rehydrate`, which would take the last user's state along. */
function callOff(writer: Writer): void {
  const { persistence, dirty, isTentative } = writer
  writer.record = writer.dirty = writer.isTentative = undefined
  writer.phase = 'saved'
  if (isTentative) enqueue(writer, removeRecord(writer))
  if (dirty) persistence.report('conflict', ['state'])
}

/** Starts a hydration, and ends any under way. It throws where `rehydrate` rejects. */
export function hydrate(persistence: Persistence): void | Promise<void> {
  const { writer } = persistence
  flushBatch(persistence.channel)
  if (writer?.record === 'unread' || writer?.isTentative) callOff(writer)
  if (writer) save(writer)
  const turn = ++persistence.turn
  const isCancelled = (): boolean => turn !== persistence.turn
  persistence.phase = 'reading'
  persistence.hydrated = !persistence.options.storage
  persistence.error = undefined
  persistence.early ??= []
  const done = announce(persistence)
  if (isCancelled()) return
  // After `switchTo(null)` there is nothing to read, but the app still waits for its callbacks.
  if (!writer) persistence.early = undefined
  if (!persistence.options.storage) return settle(persistence, 'ready')
  const result = run(hydration(persistence, writer, done), isCancelled)
  if (result) persistence.isAsync = true
  return result
}
