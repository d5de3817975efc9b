import { checkConfig, describe } from '../checks.js'
import { DEV } from '../environment.js'
import { nameLater } from '../naming/action-name.js'
import { nameBatches } from '../naming/call-site.js'
import type { Channel } from '../store/channel.js'
import type { FullCommit } from '../store/commit.js'
import type { Commit, Config } from '../types.js'
import { checkHooks } from './define-middleware-checks.js'
import { withHooks, type Hooks } from './hooks.js'
import type { AnyState, Middleware, MiddlewareSetup } from './middleware-types.js'

/** A commit with its name and without the internal fields. The name is worked out when it is read. */
function publicCommit(
  channel: Channel,
  commit: FullCommit<unknown>,
): Commit<unknown> & { name: string } {
  const { state, previous, update, replace, action, origin } = commit
  const findName = nameLater(channel, commit)
  return {
    state,
    previous,
    update,
    replace,
    action,
    origin,
    get name() {
      return findName()
    },
  }
}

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
    return withHooks(config, (store, channel) => {
      const hooks = setup(store, options)
      if (DEV) checkHooks(hooks, channel.name)
      const { set, onCommit, api, start } = hooks ?? {}
      if (onCommit) nameBatches(channel)
      return {
        set: set as Hooks<unknown>['set'],
        onCommit: onCommit && ((commit) => onCommit(publicCommit(channel, commit))),
        api,
        start,
      }
    })
  }
}
