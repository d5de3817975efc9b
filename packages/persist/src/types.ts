import type { Write } from '@stapel/core/internal'

/** A storage of strings, such as `localStorage`. Wrap it in `createJSONStorage`. */
export interface StateStorage<R = unknown> {
  getItem: (name: string) => string | null | PromiseLike<string | null>
  setItem: (name: string, value: string) => R
  removeItem: (name: string) => R
}

/** A stored record. */
export type StorageValue<S> = {
  /** What `partialize` returned. */
  state: S
  /** The `version` of the app that wrote it. */
  version?: number
  /** When it was written, in milliseconds since 1970. Present only under `ttl`. */
  savedAt?: number
}

/** A storage of records. Each method may return a promise. */
export interface PersistStorage<S, R = unknown> {
  getItem: (name: string) => StorageValue<S> | null | PromiseLike<StorageValue<S> | null>
  setItem: (name: string, value: StorageValue<S>) => R
  removeItem: (name: string) => R
}

/** Where hydration stands. `idle` is before the first `rehydrate()` under `skipHydration`. */
export type PersistStatus = 'idle' | 'loading' | 'ready' | 'error'

/** What went wrong. The persist page of the manual says what each means for the data. */
export type PersistErrorCode =
  | 'read'
  | 'newer'
  | 'corrupt'
  | 'migrate'
  | 'schema'
  | 'merge'
  | 'conflict'
  | 'callback'
  | 'held'
  | 'backup'
  | 'write'
  | 'clear'
  | 'sync'

/** What `onError` receives, and what `flush()` rejects with. */
export interface PersistError extends Error {
  /** What went wrong. */
  code: PersistErrorCode
  /** What the storage, the parser or your own function threw; for `schema`, the issues. */
  cause: unknown
}

export type Validation = { readonly value?: unknown; readonly issues?: readonly unknown[] }

/** The part of Standard Schema that persist calls. */
interface Schema {
  readonly '~standard': {
    readonly validate: (value: unknown) => Validation | PromiseLike<Validation>
  }
}

/** What `syncTabs()` returns. `$$uncalled` is in types only, and keeps `syncTabs` itself from fitting. */
export type TabSync = { (...internals: never[]): void; $$uncalled?: never }

/** The options of `persist`, for a state `S` of which `PersistedState` is saved. */
export interface PersistOptions<S, PersistedState = S, PersistReturn = unknown> {
  /** The key in the storage. Each store needs its own. */
  name: string
  /** Where to save. The default is `createJSONStorage(() => window.localStorage)`. */
  storage?: PersistStorage<PersistedState, PersistReturn> | undefined
  /** Picks what to save. The default is the whole state. */
  partialize?: (state: S) => PersistedState
  /** Called when a hydration starts. The function it returns is called when that one ends. */
  onRehydrateStorage?: (state: S) => ((state?: S, error?: unknown) => void) | void
  /** Saved with the data. Raise it when the shape changes. The default is 0. */
  version?: number
  /** Brings data of another version to this one. See `migrations`. */
  migrate?: (
    persistedState: unknown,
    version: number,
  ) => PersistedState | PromiseLike<PersistedState>
  /** Combines stored and current state. By default stored keys win and functions survive. */
  merge?: (persistedState: unknown, currentState: S) => S
  /** Waits for `rehydrate()` before it reads, and so before it writes. */
  skipHydration?: boolean
  /** A Standard Schema validator (zod, valibot, arktype) for stored data, run after `migrate`. */
  schema?: Schema
  /** Keys to read, in order, when `name` has no record. The record found moves to `name`. */
  previousNames?: readonly string[]
  /** Milliseconds after its last write at which the record expires. */
  ttl?: number
  /** Milliseconds without a change to wait for before writing. Hiding the page writes at once. */
  debounce?: number
  /** The longest that `debounce` may put a write off. The default is five times `debounce`. */
  maxWait?: number
  /** How many copies of unusable records to keep. The default is 3; 0 keeps none. */
  backups?: number
  /** `syncTabs()`, to share changes with other tabs. Read once, when the store is made. */
  sync?: TabSync
  /** Hears of every failure. The default is `console.error`. */
  onError?: (error: PersistError) => void
}

/** `store.persist`, for a state `T` of which `U` is saved. */
export interface PersistApi<T, U = T> {
  /** Changes options. After a new `name` or `storage`, call `rehydrate()` to load its data. */
  setOptions: (options: Partial<PersistOptions<T, U>>) => void
  /** The options in force. */
  getOptions: () => Partial<PersistOptions<T, U>>
  /** Removes the record and its backups, after any write under way. Live state stays. */
  clearStorage: () => Promise<void>
  /** Reads the storage again. Of several calls, the latest wins. */
  rehydrate: () => Promise<void>
  /** Whether the latest hydration has succeeded. */
  hasHydrated: () => boolean
  /** Calls `listener` when a hydration starts, until the returned function is called. */
  onHydrate: (listener: (state: T) => void) => () => void
  /** Calls `listener` when a hydration succeeds, until the returned function is called. */
  onFinishHydration: (listener: (state: T) => void) => () => void
  /** Where hydration stands. */
  status: () => PersistStatus
  /** Resolves once the status is `ready` or `error`. Never rejects. */
  ready: () => Promise<void>
  /** Writes what is unsaved. Resolves once it is stored, and rejects if it cannot be. */
  flush: () => Promise<void>
  /** The unusable or replaced records that were set aside, oldest first, as the storage held them. */
  getBackups: () => Promise<unknown[]>
  /**
   * Loads one of `getBackups()`, by default the newest, through `migrate`, `schema` and `merge`, and
   * saves the result. The record that it replaces becomes the newest backup. Rejects, and changes
   * nothing, if there is none or it is still unusable.
   *
   * @example
   * if ((await store.persist.getBackups()).length) await store.persist.restoreBackup()
   */
  restoreBackup: (index?: number) => Promise<void>
  /**
   * Changes user: saves what is pending to the old record, goes back to the defaults, clears undo,
   * aborts tasks and loads the new record. What another `persist` saves stays. After `null`, nothing
   * is saved.
   *
   * @example
   * await store.persist.switchTo(user ? `notes-${user.id}` : null)
   */
  switchTo: (
    record: string | { name?: string; storage?: PersistStorage<U> | undefined } | null,
  ) => Promise<void>
}

type Defaulted = 'partialize' | 'merge'

/** The options with their defaults, as the implementation sees them. */
export type Options = PersistOptions<unknown> & Required<Pick<PersistOptions<unknown>, Defaulted>>

type WithPersist<S, U> = S extends { getState: () => infer T }
  ? Write<S, { persist: PersistApi<T, U> }>
  : never

declare module '@stapel/core' {
  interface StoreMutators<S, A> {
    'zustand/persist': WithPersist<S, A>
  }
}
