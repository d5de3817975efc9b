// Moving a store from one record to another.
import { DEV, flushBatch, isObject } from '@stapel/core/internal'
import { checkOptions, warnOfUnknown } from '../dev/checks.js'
import { persistError } from '../errors.js'
import { hasUnsaved } from '../merge/early.js'
import type { Live } from '../merge/merge-stored.js'
import { load } from '../read/load.js'
import { findRecord } from '../read/read-record.js'
import type { Steps } from '../steps.js'
import type { Options, PersistApi } from '../types.js'
import { awaitWrites, enqueue, save, saveAll } from '../write/schedule.js'
import { writeRecord } from '../write/write-record.js'
import { aim, createWriter, isSameRecord, markWaiting, type Writer } from '../write/writer.js'
import { hydrate, isLoading } from './hydration.js'
import type { Persistence } from './persistence.js'

/** The options after `changes`. What a batch holds is still saved under the ones before. */
function withChanges({ options, phase, channel }: Persistence, changes: Partial<Options>): Options {
  const next = { ...options, ...changes, storage: changes.storage ?? options.storage }
  // Once a record has been read, its previous names are its own, and hold nothing of the next user's.
  if (phase !== 'idle' && next.name !== options.name) next.previousNames = changes.previousNames
  if (DEV) {
    checkOptions(next)
    warnOfUnknown(changes, next.name)
  }
  flushBatch(channel)
  return next
}

/** Lets the writer finish on its own. */
function leave(persistence: Persistence): void {
  saveAll(persistence.writer)
  persistence.sync?.left?.()
}

/** The store may be back at a record that it has left, where the earlier writes have to land first. */
function enter(persistence: Persistence, writer: Writer | undefined): void {
  persistence.writer = writer
  if (writer) enqueue(writer, awaitWrites(writer))
}

/**
 * Changes that are held when `setOptions` names another record have no clear owner. A `rehydrate()`
 * in the same tick makes that a switch of user, and them the old user's. Otherwise they are dropped.
 */
function abandon(writer: Writer, live: Live): void {
  const { persistence, options } = writer
  const error = (writer.error = persistError('conflict', ['state'], options.name))
  const claim = (persistence.claimHeld = () => {
    writer.error = persistence.claimHeld = undefined
    enqueue(writer, saveHeld(writer, live))
  })
  Promise.resolve().then(() => {
    if (persistence.claimHeld === claim) persistence.claimHeld = undefined
    if (writer.error === error) persistence.tell(error)
  })
}

/** Has `successor` save from now on. The state is still the old record's until the next hydration. */
function moveOn(persistence: Persistence, successor: Writer | undefined, before: Options): void {
  const { phase, early, options, writer } = persistence
  leave(persistence)
  enter(persistence, successor)
  persistence.notify()
  if (phase === 'idle') return
  if (successor) successor.record = 'unread'
  // A store that had no storage had no record either, so its state is nobody else's.
  if (before.storage || options.name !== before.name) persistence.isForeign = true
  if (isLoading(persistence)) {
    // What is being read belongs to the old record, and would be saved to the new one.
    if (writer && hasUnsaved(early)) abandon(writer, { state: persistence.state, early })
    hydrate(persistence)
  } else if (!early) persistence.sync?.opened?.(persistence.state)
}

export function setOptions(persistence: Persistence, changes: Partial<Options>): void {
  const { writer, options: before } = persistence
  const options = withChanges(persistence, changes)
  persistence.options = options
  const isSignedOut = before.storage && !writer
  if (isSignedOut && !changes.name && !changes.storage) return
  const successor = createWriter(persistence)
  if (!writer || !isSameRecord(writer, successor)) return moveOn(persistence, successor, before)
  save(writer)
  Object.assign(writer, { options, layer: successor!.layer, part: undefined })
  if (options.storage !== before.storage) aim(writer, writer.key)
}

/** Saves changes that were held for a hydration which will not happen now. */
function* saveHeld(writer: Writer, live: Live): Steps {
  const { next, problems } = load(writer, yield* findRecord(writer), live)
  for (const [code, cause] of problems) writer.report(code, cause)
  writer.state = next
  markWaiting(writer)
  yield* writeRecord(writer)
}

type Target = Parameters<PersistApi<unknown>['switchTo']>[0]

export async function switchTo(persistence: Persistence, target: Target): Promise<void> {
  const changes = typeof target === 'string' ? { name: target } : target
  // Also in production: users whose id is missing would otherwise share one record.
  const isNamed = isObject(changes) && ('name' in changes ? changes.name : changes.storage)
  if (changes !== null && !isNamed) {
    throw new TypeError(
      `[stapel/persist] "${persistence.options.name}": switchTo() needs a name, { name, storage } or null.`,
    )
  }
  const options = withChanges(persistence, changes ?? {})
  const { writer, early, state } = persistence
  leave(persistence)
  if (writer && hasUnsaved(early)) enqueue(writer, saveHeld(writer, { state, early }))
  persistence.options = options
  enter(persistence, changes ? createWriter(persistence) : undefined)
  persistence.early = []
  persistence.isForeign = persistence.resetsAll = true
  await hydrate(persistence)
  await writer?.tail
}
