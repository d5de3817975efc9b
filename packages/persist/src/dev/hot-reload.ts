// Development only. What a `persist` takes over from the store that its own has replaced.
import { onFlush, onHotReload, rootChannel } from '@stapel/core/internal'
import { isAlike } from '../codec.js'
import { switchTo } from '../lifecycle/accounts.js'
import { hydrate } from '../lifecycle/hydration.js'
import type { Persistence } from '../lifecycle/persistence.js'
import { hasUnsaved } from '../merge/early.js'
import { attempt, savedPart } from '../objects.js'
import { readRecord } from '../read/read-record.js'
import { isThenable, run } from '../steps.js'
import type { Options } from '../types.js'
import { isSameRecord } from '../write/writer.js'

// Milliseconds within which synced tabs hear of each other's writes, and answer them.
const LINGER = 2500

interface Legacy {
  persistence: Persistence
  /** The options as they were written, before any switch of record. */
  configured: Options
  /** It stays among the synced tabs for a while, and tells its successor what it has written. */
  lingers?: boolean
  /** Present while the stores before it have something left to save, which it waits to read. */
  awaited?: Promise<unknown>
}

/** Goes to the record that the old store was on. The state that follows is that user's. */
function followUser(fresh: Persistence, { persistence: old, configured }: Legacy): void {
  const { name, storage } = old.options
  const movedStorage = storage !== configured.storage
  if (storage && !old.writer) switchTo(fresh, null).catch(console.error)
  else if (name !== fresh.options.name || movedStorage) {
    switchTo(fresh, { name, storage: movedStorage ? storage : undefined }).catch(console.error)
  }
}

const isMigrated = (fresh: Persistence, old: Persistence): boolean =>
  old.options.version !== fresh.options.version

/**
 * The record's state, if it has something that this store has saved everything without: the work of
 * another tab or store. A slow storage needs no such look, since it answers after the carrying over.
 */
function unseenBy({ writer, options, state, phase, isAsync }: Persistence): unknown {
  if (isAsync || phase !== 'ready' || writer?.phase !== 'saved') return undefined
  const reading = run(readRecord(writer, writer.key))
  if (isThenable(reading) || reading.outcome !== 'found') return undefined
  const isNews = (): boolean => {
    const part = savedPart(options, state)
    if (isAlike(reading.state, part)) return false
    return !isAlike(savedPart(options, options.merge(reading.state, state)), part)
  }
  return attempt(isNews) ? reading.state : undefined
}

function prepare(fresh: Persistence, legacy: Legacy): void {
  const old = legacy.persistence
  followUser(fresh, legacy)
  // It would take its successor for a newer app, and start saving beside the record.
  if (isMigrated(fresh, old)) old.sync?.left?.()
  // Under Vite, the old store may have saved a last change after the new one had read.
  else if (unseenBy(fresh) !== undefined) hydrate(fresh)
}

/** Turns to the record where that knows better than the state that was carried over. */
function catchUp(fresh: Persistence, legacy: Legacy): void {
  const old = legacy.persistence
  if (fresh.phase === 'idle' ? old.phase !== 'idle' : isMigrated(fresh, old)) hydrate(fresh)
  else if (fresh.phase === 'ready' && isSameRecord(old.writer, fresh.writer)) {
    // Or else the next write would take the other tab's work for removed here.
    const stored = unseenBy(old)
    if (stored !== undefined) fresh.commit(fresh.options.merge(stored, fresh.state))
  }
}

/** Whether the store of `legacy`, or one before it, has a write to come that `fresh` would not wait for. */
function hasWriteToCome(fresh: Persistence, legacy: Legacy): boolean {
  const old = legacy.persistence
  // Changes that are held for a read are written only after that.
  if (legacy.awaited || hasUnsaved(old.early)) return true
  const isTold = legacy.lingers && fresh.sync && !isMigrated(fresh, old)
  // The edit has made the storage anew, so a read does not know of the old store's write.
  return !!old.writer?.dirty && !isTold && !isSameRecord(old.writer, fresh.writer)
}

/** Reads the record once the earlier stores have saved. Until then, the changes of this one are held. */
function readAfter(own: Legacy, saved: Promise<unknown>): void {
  const { persistence } = own
  // The read under way would bring back the data of before, and let writes overtake theirs.
  if (persistence.phase === 'reading') persistence.turn++
  own.awaited = saved.then(() => {
    own.awaited = undefined
    void hydrate(persistence)
  })
}

/**
 * An edit replaces the store in every tab at once. Their last writes may have raced, and only the
 * stores that made them can replay them. So such a store ends a little later.
 */
function linger(legacy: Legacy): Promise<void> | undefined {
  const { channel, sync } = legacy.persistence
  if (legacy.lingers || !rootChannel(channel).slots.isReplaced || !sync?.mayRace?.()) return
  legacy.lingers = true
  return new Promise((resolve) => setTimeout(resolve, LINGER))
}

export function surviveHotReload(persistence: Persistence): void {
  const own: Legacy = { persistence, configured: persistence.options }
  onFlush(persistence.channel, () => linger(own))
  onHotReload(persistence.channel, `persist:${own.configured.name}`, {
    own,
    prepare: (legacy) => prepare(persistence, legacy),
    inherit(legacy, disposed) {
      catchUp(persistence, legacy)
      if (hasWriteToCome(persistence, legacy))
        readAfter(own, Promise.all([legacy.awaited, disposed]))
    },
  })
}
