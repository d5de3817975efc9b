import type { StateCreator } from '@stapel/core'
import {
  channelOf,
  checkConfig,
  DEV,
  isScratch,
  onFlush,
  withContext,
  type Config,
  type Mutators,
} from '@stapel/core/internal'
import { createApi } from './api.js'
import { checkOptions, warnNoStorage } from './checks.js'
import { createDebouncer } from './debounce.js'
import { persistError } from './errors.js'
import { defaultMerge } from './merge.js'
import type { Connect, Persistence } from './persistence.js'
import { createJSONStorage } from './storages/json.js'
import type { Options, PersistOptions } from './types.js'
import { watchStore } from './watch.js'
import { createQueue } from './write-queue.js'
import { writeRecord } from './write-record.js'

/**
 * Saves the state, and loads it again when the store is made. Stored data is never overwritten
 * before it has been read, and a record that cannot be used is kept as a backup.
 *
 * @example
 * create<Cart>()(persist((set) => ({ items: [] }), { name: 'cart' }))
 */
export function persist<T, Outer extends Mutators = [], Inner extends Mutators = [], U = T>(
  config: StateCreator<T, [...Outer, ['zustand/persist', unknown]], Inner>,
  options: PersistOptions<T, U>,
): StateCreator<T, Outer, [['zustand/persist', U], ...Inner]>
export function persist(config: Config<unknown>, given: PersistOptions<unknown>): Config<unknown> {
  if (DEV) {
    checkConfig('persist', config, given?.name)
    checkOptions(given)
  }
  return (set, get, api) => {
    const channel = channelOf(api)
    const options: Options = {
      storage: createJSONStorage(() => window.localStorage),
      partialize: (state) => state,
      version: 0,
      merge: defaultMerge,
      ...given,
    }
    if (DEV && !isScratch(channel)) {
      warnNoStorage(options)
    }
    if (isScratch(channel)) options.storage = undefined
    channel.name ??= options.name

    const enqueue = createQueue()
    const save = (): void | Promise<void> => {
      const { draft, early } = persistence
      draft.pending = true
      if (!early) return enqueue(writeRecord(persistence, draft))
    }
    const [schedule, finish] = createDebouncer(save)

    const persistence: Persistence = {
      channel,
      draft: { options, cache: new Map() },
      // Held until hydration ends: writing now would replace the user's data with defaults.
      early: [],
      unusable: new Map(),
      enqueue,
      save,
      finish,
      restart(dirty, options = persistence.draft.options) {
        finish()
        persistence.draft = { options, state: persistence.draft.state, cache: new Map(), dirty }
      },
      commit: (state, context = { origin: 'hydration', action: 'persist/hydrate' }) =>
        withContext(channel, context, () => set(state, true)),
      report(code, cause, name = persistence.draft.options.name) {
        const error = persistError(code, cause, name)
        try {
          withContext(channel, { quiet: true }, () =>
            (persistence.draft.options.onError ?? console.error)(error),
          )
        } catch (thrown) {
          console.error(thrown)
        }
        return error
      },
    }
    const [persistApi, hydrate] = createApi(persistence, get)
    onFlush(channel, finish)
    watchStore(persistence, schedule)

    persistence.draft.state = channel.state = config(set, get, api)
    if (!('initial' in channel)) channel.initial = channel.state
    // What the config function returns replaces whatever it set on the way.
    persistence.early = []
    persistence.restart()
    ;(api as { persist?: unknown }).persist = persistApi
    ;(options.sync as Connect | undefined)?.(persistence, persistApi)
    if (!options.skipHydration) hydrate()
    return get()
  }
}
