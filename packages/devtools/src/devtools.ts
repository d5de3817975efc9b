import type { StateCreator } from '@stapel/core'
import {
  addEffect,
  channelOf,
  checkConfig,
  findChannel,
  isProduction,
  DEV,
  type Config,
  type LooseSet,
  type Mutators,
} from '@stapel/core/internal'
import type { Member } from './connection/member.js'
import { watch } from './connection/watch.js'
import { page } from './wire/protocol.js'
import type { DevtoolsOptions, Mutator, Settings } from './types.js'

/**
 * Shows the store in the Redux DevTools extension. Does nothing without the extension, or in
 * production unless `enabled` is true.
 *
 * @example
 * create<Counter>()(devtools((set) => ({
 *   count: 0,
 *   inc: () => set((state) => ({ count: state.count + 1 })),
 * }), { name: 'counter' }))
 */
export function devtools<T, Outer extends Mutators = [], Inner extends Mutators = [], U = T>(
  config: StateCreator<T, [...Outer, Mutator], Inner, U>,
  options?: DevtoolsOptions<T & {}>,
): StateCreator<T, Outer, [Mutator, ...Inner], U>
export function devtools(config: Config<unknown>, options?: object | string): Config<unknown> {
  // Tutorials for Zustand 3 pass the name alone.
  const settings: Settings = typeof options === 'string' ? { name: options } : (options ?? {})
  if (DEV) checkConfig('devtools', config, settings.name)

  return (set, get, api) => {
    let disconnect: (() => void) | undefined
    let closed = false
    const release = (): void => {
      disconnect?.()
      disconnect = undefined
    }
    const cleanup = (): void => {
      closed = true
      release()
    }
    Object.assign(api, { devtools: { cleanup } })

    // This name is made for reading, so it wins over a storage key, on either side of persist.
    const named = findChannel(api)
    if (named) named.name = settings.store ?? settings.name ?? named.name

    const extension = (settings.enabled ?? !isProduction()) && page().__REDUX_DEVTOOLS_EXTENSION__
    if (extension) {
      const channel = channelOf(api)
      let member: Member | undefined
      addEffect(channel, () => {
        if (closed) return
        const { state } = channel
        member ??= { api, channel, settings, set: set as LooseSet, initial: state, state }
        disconnect = watch(extension, member)
        return release
      })
    }
    return config(set, get, api)
  }
}
