// The definer behind `defineMiddleware`, which Stapel's own middleware is built on as well.
import { DEV } from '../environment.js'
import { channelOf, type Channel } from '../store/channel.js'
import type { FullCommit } from '../store/commit.js'
import { addEffect, isScratch, type Effect } from '../store/lifecycle.js'
import { isPlainUpdater, markPlain, purifierOf, withPure } from '../store/plain-updater.js'
import type { Config, LooseSet, StoreApi } from '../types.js'
import { checkWrapper } from './define-middleware-checks.js'

/** The hooks of `defineMiddleware`, with the commit as Stapel's own packages see it. */
export interface Hooks<T> {
  set?: (next: LooseSet) => LooseSet
  onCommit?: (commit: FullCommit<T>) => void
  api?: unknown
  start?: Effect
}

/** Gives the hooks for one store. `set` is the one that the middleware was given, for changes of its own. */
type Setup<T> = (store: StoreApi<T>, channel: Channel<T>, set: LooseSet) => Hooks<T>

/**
 * `next` behind a `set` hook. Recipes become pure on the way in and stay so on the way out, so that
 * the hook sees the same on either side of a middleware that hands out drafts.
 */
function wrapSet<T>(
  channel: Channel<T>,
  hook: (next: LooseSet) => LooseSet,
  next: LooseSet,
): LooseSet {
  const custom = hook(function setState(update, ...rest) {
    const mayBeDrafted =
      typeof update === 'function' && !isPlainUpdater(update) && purifierOf(channel)
    return next(mayBeDrafted ? markPlain((state) => update(state)) : update, ...rest)
  })
  if (DEV) checkWrapper(custom, channel.name)
  return function setState(update, ...rest) {
    // Only the program's changes have no origin in their context.
    if (channel.context?.origin) return next(update, ...rest)
    return withPure(channel, update, rest[0], function setState(pure) {
      return custom(pure, ...rest)
    })
  }
}

/** `config` under the hooks that `setup` gives for each store. */
export const withHooks =
  <T>(config: Config<T>, setup: Setup<T>): Config<T> =>
  (set, get, api) => {
    const channel = channelOf(api)
    const { set: hook, onCommit, api: added, start } = setup(api, channel, set as LooseSet)
    Object.assign(api, added)
    // What a scratch store is set to ends up in the real one, whose own hooks see it.
    if (isScratch(channel)) return config(set, get, api)
    if (onCommit) channel.observers.add(onCommit)
    if (start) addEffect(channel, start)
    if (!hook) return config(set, get, api)

    const hookedSet = wrapSet(channel, hook, set as LooseSet)
    api.setState =
      api.setState === set ? hookedSet : wrapSet(channel, hook, api.setState as LooseSet)
    return config(hookedSet, get, api)
  }
