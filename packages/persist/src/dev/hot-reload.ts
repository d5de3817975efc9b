// Development only. What a `persist` takes over from the store that its own has replaced.
import { onHotReload } from '@stapel/core/internal'
import { switchTo } from '../lifecycle/accounts.js'
import { hydrate } from '../lifecycle/hydration.js'
import type { Persistence } from '../lifecycle/persistence.js'
import type { Options } from '../types.js'
import { isSameRecord } from '../write/writer.js'

interface Legacy {
  persistence: Persistence
  /** The options as they were written, before any switch of record. */
  configured: Options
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

/** Reads again where the record knows better than the state that was carried over. */
function catchUp(fresh: Persistence, old: Persistence, disposed: Promise<void>): void {
  const isMigrated = old.options.version !== fresh.options.version
  if (fresh.phase === 'idle' ? old.phase !== 'idle' : isMigrated) hydrate(fresh)
  // The edit has made the storage anew, so the read did not know to wait for the old store's write.
  if (old.writer?.dirty && !isSameRecord(old.writer, fresh.writer))
    disposed.then(() => hydrate(fresh))
}

export function surviveHotReload(persistence: Persistence): void {
  const { channel, options: configured } = persistence
  onHotReload(channel, `persist:${configured.name}`, {
    own: { persistence, configured },
    prepare: (legacy) => followUser(persistence, legacy),
    inherit: (legacy, disposed) => catchUp(persistence, legacy.persistence, disposed),
  })
}
