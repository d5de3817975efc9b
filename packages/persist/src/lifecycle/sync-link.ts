import type { Channel, FullCommit } from '@stapel/core/internal'
import type { Report } from '../errors.js'
import type { Steps } from '../steps.js'
import type { Layer, Write } from '../storages/types.js'
import type { Options, PersistApi, StorageValue } from '../types.js'

/** The record that a store saves to. */
export interface Address {
  name: string
  layer: Layer
}

/** All that tab sync may ask of a `persist`. */
export interface SyncLink {
  channel: Channel
  api: PersistApi<unknown>
  report: Report
  options(): Options
  /** Undefined with no storage, after `switchTo(null)`, and while changes are saved beside the record. */
  address(): Address | undefined
  /** Whether writes are held, because the record has not been read yet. */
  isHeld(): boolean
  /** The newest state that did not come from time travel. It is what a write saves. */
  state(): unknown
  /** What `partialize` makes of `state`. */
  partOf(state: unknown): unknown
  /** The record as it is stored, decoded, once the writes under way have ended. Throws on failure. */
  read(): Steps<StorageValue<unknown> | undefined>
  /** The state of `record` after `migrate` and `schema`, ready for `options().merge`. Throws if unusable or newer. */
  revive(record: StorageValue<unknown>): Steps<unknown>
  /** Replaces the whole state, with the origin `sync`. That is not written. */
  apply(state: unknown): void
  /** Takes `part`, a saved part, as stored: only what differs from it counts as this tab's change. */
  rebase(part: unknown): void
  /** Writes without debounce, even if nothing seems to have changed. Never throws or rejects. */
  save(): void | Promise<void>
  /** A tab of this newer version has written. Reports `newer`, and saves beside the record from now on. */
  stepAside(version: number): void
}

/** What tab sync hears from a `persist`. */
export interface SyncHooks {
  /**
   * A change of the program's or an undo, before it is written. There is no commit if data was
   * changed in place and the state set again. Not called while writes are held.
   */
  changed?(commit?: FullCommit<unknown>): void
  /**
   * Writes to `address()` are released: a hydration has ended, well or not, or `setOptions` has
   * named another record. `base` is the whole state without the early changes, and `state()` has
   * them. Called before listeners hear of the hydration.
   */
  opened?(base: unknown): void
  /** The store has left its record, after asking for a write of what was pending. */
  left?(): void
  /** `clearStorage()` was called. A write that was waiting is dropped, and `state()` has its changes. */
  cleared?(): void
  /**
   * A write to the record `name` starts, possibly one that the store has left since. The returned
   * function is called once it is stored, or found to be stored already. A `tab` field that the
   * hook adds to `record` is stored with it.
   */
  writing?(
    record: StorageValue<unknown>,
    name: string,
    recheck: Write['recheck'],
  ): (() => void) | void
  /** Whether a write of this store's may have raced with one of a tab that is still there. */
  mayRace?(): boolean
  /** Replaces the three-way merge of a write that finds another tab's record. */
  merge?(base: unknown, ours: unknown, theirs: unknown): unknown
}

/** The `sync` option. Called once, after the config function and before the first hydration. */
export type Connect = (link: SyncLink) => SyncHooks | undefined
