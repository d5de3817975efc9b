// Development only. Webpack passes data only from one run of a module to the very next. So a run that
// throws before it reaches `hotReload`, as one with a syntax error does, loses track of the stores.
import { channelOf, type Channel } from '../store/channel.js'
import type { StoreApi } from '../types.js'

type Store = StoreApi<unknown>

/**
 * The stores whose module was replaced, and that no later run has asked for. They are kept on the
 * global object: a file that does not parse imports nothing, so webpack may drop this module too.
 */
export const unclaimed = (): Set<Store> =>
  ((globalThis as Record<symbol, Set<Store>>)[Symbol.for('stapel.unclaimed')] ??= new Set())

export const keysIn = (state: unknown): string => Object.keys(state ?? {}).join()

/** Takes the one such store with the same name. It may be from any file, so with no name the keys decide. */
export function takeUnclaimed({ name, initial }: Channel): Store | undefined {
  const [store, another] = [...unclaimed()].filter((candidate) => {
    const old = channelOf(candidate)
    return old.name === name && (name !== undefined || keysIn(old.initial) === keysIn(initial))
  })
  if (!store || another) return undefined
  unclaimed().delete(store)
  return store
}
