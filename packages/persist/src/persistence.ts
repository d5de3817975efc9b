import type { Channel, Context, FullCommit } from '@stapel/core/internal'
import type { Report } from './errors.js'
import type { Fields } from './objects.js'
import type { Steps } from './steps.js'
import type { Cache } from './storages/layer.js'
import type { Options, PersistApi, StorageValue } from './types.js'

/**
 * What is to be saved, and where. New options and each hydration start a new draft, so that a
 * write still in the queue keeps the name and the state that it was asked for with.
 */
export interface Draft {
  options: Options
  /** The newest state that did not come from time travel. */
  state?: unknown
  cache: Cache
  /** There has been a change to save. Until then, and after a clear, nothing is written. */
  dirty?: boolean
  /** No write has started since the last change. Of the writes in the queue, the first takes it. */
  pending?: boolean
  /** What `partialize` returned for the last write, unless it may have been changed in place. */
  saved?: Fields
  /** The encoded form of the last write. */
  text?: unknown
  /** The previous name that the record was found under, to remove once it is safe under this one. */
  movedFrom?: string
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
  /** Runs `steps` after the work on the storage that is under way. A promise only if it waits. */
  enqueue(steps: Steps): void | Promise<void>
  /** Replaces the state with what came from outside the program. */
  commit(state: unknown, context?: Context): void
  /** Writes without debounce, unless writes are held. Never throws or rejects. */
  save(): void | Promise<void>
  /** Makes a debounced write now, if one waits. */
  finish(): void
  /** Hands a debounced write to the old draft, and starts a new one. */
  restart(dirty?: boolean, options?: Options): void
  /** Called as a write starts. The function it returns is called once that write is stored. */
  onWrite?(record: StorageValue<unknown>, draft: Draft): (() => void) | undefined
}

/** What the `sync` option is called with. */
export type Connect = (persistence: Persistence, api: PersistApi<unknown>) => void
