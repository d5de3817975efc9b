import type { Channel, FullCommit } from '@stapel/core/internal'
import type { Report } from './errors.js'
import type { Cache } from './storages/layer.js'
import type { Options, PersistApi, StorageValue } from './types.js'

/**
 * What is to be saved, and where. New options and each hydration start a new one, so that a write
 * still in the queue keeps the name and the state that it was asked for with.
 */
export interface Draft {
  options: Options
  /** The newest state that did not come from time travel. */
  state: unknown
  cache: Cache
  /** There has been a change to save. Until then, and after a clear, nothing is written. */
  dirty?: boolean
  /** Data may have been changed in place, so an equal reference proves nothing. */
  suspect?: boolean
  /** What `partialize` returned for the last write. */
  saved?: unknown
  /** The encoded form of the last write. */
  text?: unknown
  /** The write that waits its turn. It takes the newest state when it starts. */
  queued?: void | Promise<void>
}

/** The working state of one `persist`, shared by its parts and lent to `syncTabs`. */
export interface Persistence {
  channel: Channel
  draft: Draft
  /** Present while writes are held: the commits to replay on the stored state. */
  early?: FullCommit<unknown>[]
  /** By name, the records to copy to a backup before they are overwritten. */
  unusable: Map<string, unknown>
  report: Report
  /** Replaces the state with what came from outside the program. */
  commit(state: unknown, origin: 'hydration' | 'sync', action: string): void
  /** Writes now, unless writes are held. Never throws. */
  save(): void
  /** Called as a write starts. The function it returns is called once that write is stored. */
  onWrite?(record: StorageValue<unknown>, draft: Draft): () => void
}

export type Connect = (persistence: Persistence, api: PersistApi<unknown>) => void
