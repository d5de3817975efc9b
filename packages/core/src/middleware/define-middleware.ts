import { channelOf } from '../store/channel.js'
import { checkConfig, describe } from '../checks.js'
import { checkHooks, checkWrapper } from './define-middleware-checks.js'
import { addEffect } from '../store/effects.js'
import { DEV } from '../environment.js'
import type {
  AnyState,
  Middleware,
  MiddlewareHooks,
  MiddlewareSet,
  MiddlewareSetup,
} from './middleware-types.js'
import { markPlain } from '../store/plain-updater.js'
import type { Config, LooseSet } from '../types.js'

/**
 * Makes a middleware that behaves the same at any place in a stack. `setup` runs once per store,
 * before the config function, and returns what the middleware does.
 *
 * @example
 * const counted = defineMiddleware(() => {
 *   let changes = 0
 *   return { onCommit: () => changes++, api: { changes: () => changes } }
 * })
 * createStore(counted(() => ({ n: 0 }))).changes()
 */
export function defineMiddleware<Options = undefined, Added = unknown, S = AnyState>(
  setup: MiddlewareSetup<Options, Added, S>,
): Middleware<Options, Added, S>
export function defineMiddleware(setup: MiddlewareSetup<unknown, unknown, unknown>): unknown {
  if (DEV && typeof setup !== 'function') {
    throw new TypeError(
      `[stapel] defineMiddleware() needs a function, but got ${describe(setup)}. Write defineMiddleware((store, options) => ({ onCommit(commit) {} })).`,
    )
  }
  return (config: Config<unknown>, options: unknown): Config<unknown> => {
    if (DEV) checkConfig('middleware', config)
    return (set, get, api) => {
      const channel = channelOf(api)
      const hooks = setup(api, options)
      if (DEV) checkHooks(hooks, channel.name)
      const { set: wrap, onCommit, api: added, start }: MiddlewareHooks<unknown> = hooks ?? {}
      Object.assign(api, added)
      if (onCommit && !channel.scratch) channel.observers.add((commit) => onCommit(commit))
      if (start) addEffect(channel, start)
      if (!wrap) return config(set, get, api)

      const wrapped = (next: LooseSet): LooseSet => {
        // Recipes become pure on the way in and stay so on the way out, so that the wrapper sees
        // the same on either side of immer.
        const custom = wrap((update, ...rest) =>
          next(
            typeof update === 'function' ? markPlain((state) => update(state)) : update,
            ...rest,
          ),
        )
        if (DEV) checkWrapper(custom, channel.name)
        return function setState(update, ...rest) {
          if (channel.context?.origin) return next(update, ...rest)
          const pure =
            typeof update === 'function' ? (channel.draft?.(update as never) ?? update) : update
          try {
            return custom(pure as Parameters<MiddlewareSet<unknown>>[0], ...rest)
          } finally {
            // The wrapper may have run the recipe and then refused it.
            if (pure !== update) (pure as { forget?: () => void }).forget?.()
          }
        }
      }
      const innerSet = wrapped(set as LooseSet)
      api.setState = api.setState === set ? innerSet : wrapped(api.setState as LooseSet)
      return config(innerSet, get, api)
    }
  }
}
