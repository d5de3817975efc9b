import { changeOwner, DEV, withContext } from '@stapel/core/internal'
import { readBackups, removeBackups } from './backups.js'
import { checkOptions } from './checks.js'
import { persistError } from './errors.js'
import { forgetStored, load, type Failure } from './hydration.js'
import type { Persistence } from './persistence.js'
import { run, type Steps } from './steps.js'
import type { Options, PersistApi, PersistStatus } from './types.js'
import { writeRecord } from './write-record.js'

type Listener = (state: unknown) => void

const listen = (listeners: Set<Listener>) => (listener: Listener) => {
  listeners.add(listener)
  return () => void listeners.delete(listener)
}

function* removeRecords({ name, storage, previousNames = [] }: Options): Steps {
  // A record left under an earlier name would come back at the next start.
  for (const key of [name, ...previousNames]) yield storage?.removeItem(key)
}

/** `store.persist`, and the hydration behind `rehydrate`, which throws where that one rejects. */
export function createApi(
  persistence: Persistence,
  get: () => unknown,
): [api: PersistApi<unknown>, hydrate: () => void | Promise<void>] {
  const { enqueue, report, restart } = persistence
  const starting = new Set<Listener>()
  const finishing = new Set<Listener>()
  const waiting = new Set<() => void>()
  let status: PersistStatus = 'idle'
  let hydrated = false
  let turn = 0
  // The name that the live state belongs to.
  let owner: string | undefined

  const getOptions = (): Options => persistence.draft.options
  const settle = (outcome: PersistStatus): void => {
    status = outcome
    waiting.forEach((resolve) => resolve())
    waiting.clear()
  }
  const ready = (): Promise<void> =>
    new Promise((resolve) =>
      status === 'idle' || status === 'loading' ? waiting.add(resolve) : resolve(),
    )

  const conclude = (callbacks: () => void): void =>
    withContext(persistence.channel, { automatic: true }, callbacks)

  function* hydration(): Steps {
    const { name, onRehydrateStorage } = getOptions()
    let done: ReturnType<NonNullable<typeof onRehydrateStorage>>
    let failure: Failure | undefined
    hydrated = false
    status = 'loading'
    restart(persistence.draft.dirty)
    persistence.early ??= []
    try {
      if (name !== (owner ?? name)) {
        changeOwner(persistence.channel)
        forgetStored(persistence)
        persistence.early = []
      }
      owner = name
      starting.forEach((listener) => listener(get()))
      done = onRehydrateStorage?.(get())
    } catch (error) {
      settle('error')
      throw error
    }

    try {
      failure = yield* load(persistence)
      // A listener or `onError` may have started another hydration, and then this one ends here.
      yield
      settle(failure ? 'error' : 'ready')
      if (!failure || failure[1]) {
        return conclude(() => {
          done?.(get(), undefined)
          hydrated = true
          finishing.forEach((listener) => listener(get()))
        })
      }
    } catch (cause) {
      settle('error')
      failure = [report('callback', cause).cause]
    }
    try {
      conclude(() => done?.(undefined, failure![0]))
    } catch {
      // Many callbacks take the state for granted. The failure behind it has been reported.
    }
  }

  const hydrate = (): void | Promise<void> => {
    const mine = ++turn
    if (getOptions().storage) return run(hydration(), () => mine !== turn)
    hydrated = true
    persistence.early = undefined
    settle('ready')
  }

  const api: PersistApi<unknown> = {
    getOptions,
    setOptions(changes) {
      const options = getOptions()
      const next = { ...options, ...changes, storage: changes.storage ?? options.storage }
      if (DEV) checkOptions(next)
      const renamed = next.name !== options.name
      restart(!renamed && persistence.draft.dirty, next)
      // What is being read belongs to the old name, and would be saved under the new one.
      if (renamed && status === 'loading') hydrate()
    },
    clearStorage() {
      const options = getOptions()
      const removal = enqueue(removeRecords(options))
      turn++
      owner ??= options.name
      persistence.draft.dirty = false
      persistence.unusable.delete(options.name)
      restart()
      persistence.early = undefined
      settle('ready')
      const fail = (cause: unknown): unknown => report('clear', cause, options.name)
      const cleared = (async () => {
        // Awaited only if it has to be, so that a synchronous storage is empty on return.
        if (removal) await removal
        try {
          await run(removeBackups(options))
        } catch (cause) {
          fail(cause)
        }
      })()
      cleared.catch(fail)
      return cleared
    },
    rehydrate: async () => hydrate(),
    hasHydrated: () => hydrated,
    onHydrate: listen(starting),
    onFinishHydration: listen(finishing),
    status: () => status,
    ready,
    async flush() {
      while (status === 'loading') await ready()
      const { name, storage } = getOptions()
      if (persistence.early && persistence.draft.dirty && storage) {
        throw persistError('held', status, name)
      }
      const written = enqueue(writeRecord(persistence, persistence.draft, true))
      persistence.finish()
      return written
    },
    getBackups: async () => run(readBackups(getOptions())),
  }
  return [api, hydrate]
}
