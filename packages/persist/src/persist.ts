import type { StateCreator } from '@stapel/core'
import {
  channelOf,
  checkConfig,
  maybeDev,
  withContext,
  type Config,
  type Context,
  type Mutators,
} from '@stapel/core/internal'
import { readBackups, removeBackups } from './backups.js'
import { checkOptions, warnNoStorage } from './checks.js'
import { createDebouncer } from './debounce.js'
import { persistError } from './errors.js'
import { hasFields, type Fields } from './objects.js'
import { defaultMerge } from './merge.js'
import type { Connect, Persistence } from './persistence.js'
import { readRecord, type Reading } from './read-record.js'
import { isSaved, replayEarly } from './replay.js'
import { ignore, isThenable, run, type Steps } from './steps.js'
import { createJSONStorage } from './storages/json.js'
import type { Options, PersistApi, PersistOptions, PersistStatus } from './types.js'
import { watchStore } from './watch.js'
import { createQueue } from './write-queue.js'
import { persistedPart, writeRecord } from './write-record.js'

type Listener = (state: unknown) => void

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
  if (maybeDev() && process.env.NODE_ENV !== 'production') {
    checkConfig('persist', config, given?.name)
    checkOptions(given)
  }
  return (set, get, api) => {
    const channel = channelOf(api)
    let options: Options = {
      storage: createJSONStorage(() => window.localStorage),
      partialize: (state) => state,
      version: 0,
      merge: defaultMerge,
      ...given,
    }
    if (channel.scratch) options.storage = undefined
    channel.name ??= options.name

    let status: PersistStatus = 'idle'
    let hydrated = false
    let turn = 0
    let source: string | undefined
    let waiting: (() => void)[] = []
    const starting = new Set<Listener>()
    const finishing = new Set<Listener>()
    const enqueue = createQueue()

    const write = (): void | Promise<void> => {
      const { draft } = persistence
      let started = false
      if (draft.queued) return draft.queued
      const result = enqueue(
        (function* () {
          started = true
          yield* writeRecord(persistence, draft)
        })(),
      )
      if (!started) draft.queued = result
      return result
    }
    const save = (): void => {
      try {
        if (!persistence.early) write()
      } catch {
        // Reported.
      }
    }
    const debouncer = createDebouncer(save)
    const persistence: Persistence = {
      channel,
      draft: { options, state: undefined, cache: new Map() },
      early: [],
      unusable: new Map(),
      save,
      report(code, cause, name = options.name) {
        const error = persistError(code, cause, name)
        try {
          withContext(channel, { quiet: true } as Context, () =>
            (options.onError ?? console.error)(error),
          )
        } catch (thrown) {
          console.error(thrown)
        }
        return error
      },
      commit: (state, origin, action) =>
        withContext(channel, { origin, action }, () => set(state, true)),
    }
    const { report, unusable } = persistence
    const commit = (state: unknown): void =>
      persistence.commit(state, 'hydration', 'persist/hydrate')

    const newDraft = (dirty?: boolean): void => {
      debouncer.finish()
      persistence.draft = { options, state: persistence.draft.state, cache: new Map(), dirty }
    }
    const settle = (outcome: PersistStatus): void => {
      status = outcome
      waiting.forEach((resolve) => resolve())
      waiting = []
    }

    function* hydrate(): Steps {
      const used = options
      const { name, merge } = used
      const reading: Reading = { code: 'read' }
      let done
      let failed = false
      hydrated = false
      status = 'loading'
      try {
        starting.forEach((listener) => listener(get()))
        done = used.onRehydrateStorage?.(get())
      } catch (error) {
        settle('error')
        throw error
      }
      newDraft(persistence.draft.dirty)
      persistence.early ??= []
      try {
        if (source && source !== name) {
          const current = get()
          const part = persistedPart(used, current)
          let defaults = channel.initial
          if (hasFields(part) && Object.keys(part).every((key) => key in (current as Fields))) {
            const next = { ...(current as Fields) }
            for (const key in part) {
              if (key in (defaults as Fields)) next[key] = (defaults as Fields)[key]
              else delete next[key]
            }
            defaults = next
          }
          commit(defaults)
          persistence.early = []
        }
        source = name
        yield enqueue((function* () {})())
        let next
        try {
          const replays = merge === defaultMerge || 'replays' in merge
          const stored = yield* readRecord(used, replays ? channel.initial : null, reading)
          const early = persistence.early!
          reading.code = 'merge'
          next =
            replays && early[0] && stored !== undefined
              ? replayEarly(
                  channel,
                  early,
                  channel.merge(early[0].previous, merge(stored, early[0].previous), true),
                  stored,
                  report,
                )
              : merge(stored, get())
          if (next === get() && hasFields(next)) next = { ...next }
          unusable.delete(name)
          if (stored === undefined) reading.key = name
        } catch (cause) {
          const { code } = reading
          failed = true
          report(code, cause, name)
          if (code !== 'read' && code !== 'newer') {
            const changed = persistence.early.some(isSaved)
            if (reading.raw && reading.key === name) unusable.set(name, reading.raw)
            persistence.early = undefined
            if (changed) save()
          }
          if (!reading.outdated || used.migrate) throw cause
        }
        if (!failed) {
          const moved = reading.key !== name
          const changed = persistence.early!.some(isSaved)
          persistence.early = undefined
          commit(next)
          persistence.draft.state = get()
          if (moved || reading.outdated) {
            persistence.draft.dirty = true
            try {
              yield write()
              if (moved) yield used.storage!.removeItem(reading.key!)
            } catch {
              // Reported.
            }
          } else if (changed) save()
        }
        status = failed ? 'error' : 'ready'
        done?.(get(), undefined)
        hydrated = true
        finishing.forEach((listener) => listener(get()))
        settle(status)
      } catch (cause) {
        if (!failed) report('callback', cause, name)
        settle('error')
        done?.(undefined, cause)
      }
    }

    const rehydrate = (): void | Promise<void> => {
      const mine = ++turn
      if (options.storage) return run(hydrate(), () => mine !== turn)
      hydrated = true
      persistence.early = undefined
      settle('ready')
    }
    const listen = (listeners: Set<Listener>) => (listener: Listener) => {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    }
    const ready = (): Promise<void> =>
      new Promise((resolve) =>
        status === 'idle' || status === 'loading' ? waiting.push(resolve) : resolve(),
      )

    const persistApi: PersistApi<unknown> = {
      setOptions(changes) {
        const { name, storage } = options
        if (maybeDev() && process.env.NODE_ENV !== 'production') {
          checkOptions({ ...options, ...changes })
        }
        options = { ...options, ...changes, storage: changes.storage ?? storage }
        newDraft(name === options.name && persistence.draft.dirty)
      },
      getOptions: () => options,
      clearStorage() {
        const used = options
        turn++
        persistence.draft.dirty = false
        newDraft()
        const removal = enqueue(
          (function* () {
            for (const key of [used.name, ...(used.previousNames ?? [])]) {
              yield used.storage?.removeItem(key)
            }
          })(),
        )
        unusable.delete(used.name)
        persistence.early = undefined
        settle('ready')
        const cleared = (async () => {
          if (isThenable(removal)) await removal
          try {
            await run(removeBackups(used))
          } catch (cause) {
            report('clear', cause, used.name)
          }
        })()
        cleared.catch((cause) => report('clear', cause, used.name))
        return cleared
      },
      rehydrate: async () => rehydrate(),
      hasHydrated: () => hydrated,
      onHydrate: listen(starting),
      onFinishHydration: listen(finishing),
      status: () => status,
      ready,
      async flush() {
        while (status === 'loading') await ready()
        if (persistence.early && persistence.draft.dirty && options.storage) {
          throw persistError('held', status, options.name)
        }
        persistence.draft.suspect = true
        await write()
      },
      getBackups: async () => run(readBackups(options)),
    }

    watchStore(persistence, () => debouncer.schedule(options))
    ;(channel.savers ??= []).push(debouncer.finish)
    persistence.draft.state = channel.state = config(set, get, api)
    if (!('initial' in channel)) channel.initial = channel.state
    persistence.early = []
    persistence.draft.dirty = false
    Object.assign(api, { persist: persistApi })
    ;(options.sync as Connect | undefined)?.(persistence, persistApi)
    if (
      maybeDev() &&
      process.env.NODE_ENV !== 'production' &&
      !options.storage &&
      !channel.scratch
    ) {
      warnNoStorage(options.name)
    }
    if (!options.skipHydration) rehydrate()?.catch(ignore)
    return get()
  }
}
