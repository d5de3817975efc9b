import type { StateCreator } from '@stapel/core'
import {
  channelOf,
  checkConfig,
  DEV,
  exactCopy,
  isPlainObject,
  isScratch,
  onFlush,
  whenCreated,
  type Config,
  type LooseSet,
  type Mutators,
} from '@stapel/core/internal'
import { checkOptions, warnNoStorage, warnOfUnknown } from './dev/checks.js'
import { surviveHotReload } from './dev/hot-reload.js'
import { warnOfSharedName } from './dev/warnings.js'
import { createApi } from './lifecycle/api.js'
import { awaitable } from './lifecycle/awaitable.js'
import { copyDefaults, noteOuterKeys } from './lifecycle/defaults.js'
import { hydrate, isLoading, whenSettled } from './lifecycle/hydration.js'
import { createPersistence, type Persistence } from './lifecycle/persistence.js'
import { watchStore } from './lifecycle/watch.js'
import { defaultMerge } from './merge/default-merge.js'
import { hasUnsaved } from './merge/early.js'
import type { Fields } from './objects.js'
import { createJSONStorage } from './storages/json.js'
import type { Options, PersistOptions } from './types.js'
import { patiently, saveAll } from './write/schedule.js'

/** Saves what is pending. Changes that are held for a read are saved once it has ended. */
function saveOnRelease(persistence: Persistence, isLast?: boolean): void | Promise<void> {
  const finish = (): void | Promise<void> => saveAll(persistence.writer)
  const holds = hasUnsaved(persistence.early)
  // As when the page closes, a store that skips hydration has to read before it can save.
  if (isLast && holds && persistence.phase === 'idle') hydrate(persistence)
  const waits = holds && isLoading(persistence)
  return waits ? patiently(whenSettled(persistence)).then(finish) : finish()
}

/** Has a store wait for its record on a copy, so that `set(getInitialState())` is not `set(get())`. */
function setApart(persistence: Persistence): void {
  const { channel, writer, early } = persistence
  if (writer && early && channel.state === channel.initial && isPlainObject(channel.state))
    persistence.state = channel.state = exactCopy(channel.state)
}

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
    warnOfUnknown(given, given.name)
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
    if (isScratch(channel)) options.storage = undefined
    else if (DEV) warnNoStorage(options)
    channel.name ??= options.name

    const persistence = createPersistence(channel, options, set as LooseSet, get)
    const persistApi = createApi(persistence)
    watchStore(persistence)
    onFlush(channel, (isLast) => saveOnRelease(persistence, isLast))
    api.setState = awaitable(persistence, api.setState as LooseSet)

    // Another `persist` has been spread into this store, and the initial state is only that one's.
    const isSecond = 'initial' in channel
    persistence.state = channel.state = config(awaitable(persistence, set as LooseSet), get, api)
    if (isSecond) persistence.outerDefaults = copyDefaults(channel.state) as Fields
    if (!('initial' in channel)) channel.initial = channel.state
    const noteDefaults = (): unknown => (persistence.defaults = copyDefaults(channel.initial))
    noteDefaults()
    // A slice that has hydrated itself is in the initial state until the store is finished.
    if (channel.slots.children) whenCreated(channel, noteDefaults)
    // What the config function returns replaces whatever it set on the way.
    persistence.early = []
    ;(api as { persist?: unknown }).persist = persistApi
    if (DEV) surviveHotReload(persistence)
    options.sync?.(persistence as never, persistApi as never)
    if (!options.skipHydration) hydrate(persistence)
    if (DEV) warnOfSharedName(persistence)
    setApart(persistence)
    const state = get()
    whenCreated(channel, () => noteOuterKeys(persistence, state))
    return state
  }
}
