import type { LooseSet } from '@stapel/core/internal'
import { patiently, save } from '../write/schedule.js'
import { isLoading, whenSettled } from './hydration.js'
import type { Persistence } from './persistence.js'

/** Ends when what has been set is stored. A failure rejects, as in Zustand, unless `onError` takes it. */
async function whenStored(persistence: Persistence, outer: unknown): Promise<void> {
  const { writer } = persistence
  // With a limit, since a `migrate` that awaits a `set` would wait for itself.
  if (isLoading(persistence)) await patiently(whenSettled(persistence))
  await (writer?.timers ? save(writer) : writer?.tail)
  await outer
  if (writer?.error && !persistence.options.onError) throw writer.error
}

/**
 * `set`, with a result that can be awaited if the write may take time. The result is a function that
 * does nothing, so it is also safe to return from an effect, where React would reject a promise.
 */
export const awaitable =
  (persistence: Persistence, set: LooseSet): LooseSet =>
  (...args) => {
    const outer: unknown = set(...args)
    const { writer, isAsync, early } = persistence
    if (!writer || !(isAsync || early || writer.timers)) return outer
    const stored = (): Promise<void> => whenStored(persistence, outer)
    return Object.assign(() => {}, {
      then: (...handlers: []) => stored().then(...handlers),
      catch: (handler: () => void) => stored().catch(handler),
      finally: (handler: () => void) => stored().finally(handler),
    })
  }
