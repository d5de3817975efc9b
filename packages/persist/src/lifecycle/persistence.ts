import { withContext, type Channel, type Context, type LooseSet } from '@stapel/core/internal'
import { persistError, type Report } from '../errors.js'
import type { EarlyChange } from '../merge/early.js'
import type { Fields } from '../objects.js'
import { isThenable } from '../steps.js'
import type { Options, PersistError } from '../types.js'
import { createWriter, type Writer } from '../write/writer.js'
import type { SyncHooks } from './sync-link.js'

declare module '@stapel/core/internal' {
  interface Slots {
    /** Each `persist` on this very store or slice. */
    persists?: Persistence[]
  }
}

type Listener = (state: unknown) => void

/** The working state of one `persist`, shared by its parts. */
export interface Persistence {
  channel: Channel
  options: Options
  /** The `get` that the middleware was given. */
  get(): unknown
  /** The newest state that did not come from time travel. */
  state?: unknown
  /** A copy of the initial state, which may get a user's data by a change in place. Each user gets a copy of this. */
  defaults?: unknown
  /** The defaults that the initial state lacks, if `persist` is spread among other keys. */
  outerDefaults?: Fields
  /** Absent with no storage, and after `switchTo(null)`. */
  writer?: Writer
  /** The storage has answered with a promise. */
  isAsync?: boolean
  sync?: SyncHooks

  /** Where hydration stands. hydration.ts has the transitions. */
  phase: 'idle' | 'reading' | 'applying' | 'ready' | 'failed'
  /** Whether the latest hydration has finished, if only on the defaults. */
  hydrated?: boolean
  /** What went wrong in the latest hydration. */
  error?: PersistError
  /** Counts hydrations. One that is no longer the latest stops where it is. */
  turn: number
  /** Present while writes are held: the changes to make again to the stored state. */
  early?: EarlyChange[]
  /** The state came from another record than the writer's, and must not be merged with this one. */
  isForeign?: boolean
  /** It was `switchTo` that left that record, so the keys that are not saved go too. */
  resetsAll?: boolean
  /** Saves to the last record the changes that were held when `setOptions` left it. */
  claimHeld?(): void
  /** The keys that records have put in the state. */
  loadedKeys: Set<string>
  starting: Set<Listener>
  finishing: Set<Listener>

  /** How many calls of `onError` have returned a promise that is still pending. */
  handling: number
  /** Called when either machine may have changed its phase. */
  watchers: Set<() => void>
  notify(): void
  /** Hands `error` to `onError`. */
  tell(error: PersistError): void
  report: Report
  /** Replaces the state with what came from outside the program. */
  commit(state: unknown, context?: Context): void
}

export const HYDRATION: Context = { origin: 'hydration', action: 'persist/hydrate' }

export function createPersistence(
  channel: Channel,
  options: Options,
  set: LooseSet,
  get: () => unknown,
): Persistence {
  const persistence: Persistence = {
    channel,
    options,
    get,
    phase: 'idle',
    turn: 0,
    // Held until hydration ends: writing now would replace the user's data with defaults.
    early: [],
    loadedKeys: new Set(),
    starting: new Set(),
    finishing: new Set(),
    handling: 0,
    watchers: new Set(),
    notify: () => persistence.watchers.forEach((watcher) => watcher()),
    commit: (state, context = HYDRATION) => withContext(channel, context, () => set(state, true)),
    report(code, cause, name = persistence.options.name) {
      const error = persistError(code, cause, name)
      persistence.tell(error)
      return error
    },
    tell(error) {
      const { onError } = persistence.options
      try {
        const result: unknown = withContext(channel, { quiet: true }, () =>
          (onError ?? console.error)(error),
        )
        // What a `set` returns is a function with a `then`, and no sign of an asynchronous handler.
        if (typeof result !== 'object' || !isThenable(result)) return
        persistence.handling++
        Promise.resolve(result)
          .catch(console.error)
          .then(() => persistence.handling--)
      } catch (thrown) {
        console.error(thrown)
      }
    },
  }
  persistence.writer = createWriter(persistence)
  ;(channel.slots.persists ??= []).push(persistence)
  return persistence
}
