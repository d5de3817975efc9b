import type { StorageValue } from '../types.js'

/** A result that is a promise only if the work has to wait. */
export type Eventually<T> = T | PromiseLike<T>

/**
 * A storage split into its encoding and what lies beneath. That lets persist tell a failed read
 * from a damaged record, copy the damaged one as it is, and write only what has changed. A storage
 * offers one as the `layer` property of both its `getItem` and its `setItem`.
 */
export interface Layer<Raw = unknown> {
  /** The same for all layers over the same data. Stores that share it take turns to write. */
  identity: object
  /** What other tabs call the same data, such as `localStorage`. Absent if that is not known. */
  sharedAs?: string
  /** Reads and writes a record as it is stored, whatever its condition. Used for backups too. */
  raw: {
    getItem(key: string): Eventually<Raw | null | undefined>
    setItem(key: string, value: Raw): unknown
  }
  /** The record in `raw`, as objects that nobody else holds. Throws if it is damaged. */
  parse(raw: Raw): unknown
  /** In a layer of JSON text: the reverse of `parse`. */
  stringify?(record: StorageValue<unknown>): Raw
  /** The app has a say in the encoding, so nothing is known of what it keeps. */
  isCustom?: boolean
  /**
   * Starts one store's writing to `key`. It is called after each hydration, so it must be cheap.
   * Without `start`, the first write replaces whatever is stored.
   */
  open(key: string, start?: Start<Raw>): Outlet<Raw>
}

/** What a store knew of its record when it had read it. */
export interface Start<Raw> {
  /** What `raw.getItem` gave. Null if there was no record. */
  raw: Raw | null
  /** `raw` is damaged or of another version. If it is still there, replace it rather than patch it. */
  replace?: boolean
  /**
   * The saved part of the state just after hydration, defaults included and early changes left
   * out. Whatever differs from it later is this tab's change. It calls `partialize`, and may throw.
   */
  base(): unknown
}

/** One store's way to one record. It remembers what it needs of earlier writes. */
export interface Outlet<Raw = unknown> {
  /**
   * Stores `write.record`, and gives false if nothing had to be written. If someone else has
   * written since, it stores `write.merge(base, ours, theirs)` instead. Either way this tab's state
   * is the next base, so while the record holds more than that, later writes have to merge too.
   * A call waits for the one before, unless the page is closing or that one has hung.
   */
  write(write: Write<Raw>): Eventually<boolean | void>
  /** Takes `part` as the base: it came from another tab, and holds no change of this one's. */
  rebase?(part: unknown): void
}

/** One request to write. */
export interface Write<Raw = unknown> {
  /** `state` is what `partialize` returned. Objects that have not changed keep their identity. */
  record: StorageValue<unknown>
  /**
   * Objects that were written before may have been changed in place. At `flush`, all but the rows of
   * a collection are to be read again; `touched`, after a set that only repeats objects, takes in
   * those too. Without either, the same object holds the same data.
   */
  recheck?: 'touched' | 'flush'
  /** The storage may have been emptied from outside: do not skip the write on memory alone. */
  insist: boolean
  /** The page is closing, and no callback may run. The write has to start before this returns. */
  closing: boolean
  /**
   * The state in a record that someone else has written, or undefined if it is to be replaced. It
   * throws if the record is of a newer version: write nothing, and let that error through. A
   * damaged or older record is backed up, and only then may the result be a promise.
   */
  admit(raw: Raw): Eventually<unknown>
  /** Copies `raw`, which someone else wrote and which cannot be merged, to a backup. Reports `conflict`. */
  keep(raw: Raw | undefined, cause: unknown): Eventually<void>
  /** The three-way merge, in which `ours` wins a conflict. Also works on an object of some keys. */
  merge(base: unknown, ours: unknown, theirs: unknown): unknown
  /** `merge` is tab sync's, and has to be asked even about what this tab has not changed. */
  mergesAll?: boolean
}
