// Development only. Webpack passes data only from one run of a module to the very next. So a run that
// throws before it reaches `hotReload`, as one with a syntax error does, loses track of the stores.
import { channelOf, type Channel } from '../store/channel.js'
import type { StoreApi } from '../types.js'
import { keysNest, likeness } from './pairing.js'

type Store = StoreApi<unknown>

/**
 * The stores whose module was replaced, and that no later run has asked for. They are kept on the
 * global object: a file that does not parse imports nothing, so webpack may drop this module too.
 */
export const unclaimed = (): Set<Store> =>
  ((globalThis as Record<symbol, Set<Store>>)[Symbol.for('stapel.unclaimed')] ??= new Set())

/**
 * Takes the one such store that is most like `fresh`. It may be from any file, so a few keys in common
 * prove nothing, and order cannot settle a tie.
 */
export function takeUnclaimed(fresh: Channel): Store | undefined {
  const [best, next] = [...unclaimed()]
    .map((store) => ({ store, old: channelOf(store) }))
    .filter(
      ({ old }) => (old.name !== undefined && old.name === fresh.name) || keysNest(old, fresh),
    )
    .map(({ store, old }) => ({ store, score: likeness(old, fresh) }))
    .sort((a, b) => b.score - a.score)
  if (!best?.score || best.score === next?.score) return undefined
  unclaimed().delete(best.store)
  return best.store
}
