import type { StateCreator } from '@stapel/core'
import {
  channelOf,
  checkConfig,
  DEV,
  stagesOf,
  withPure,
  type Config,
  type LooseSet,
  type Mutators,
} from '@stapel/core/internal'
import { enableMapSet } from 'immer'
import { prepareDraft, purify } from './purify.js'
import type { Mutator } from './types.js'

/**
 * Lets updaters change a draft of the state. An object, given or returned, merges as usual.
 *
 * @example
 * create<Todos>()(immer((set) => ({
 *   todos: [],
 *   add: (title) => set((draft) => { draft.todos.push({ title }) }),
 * })))
 */
export function immer<T, Outer extends Mutators = [], Inner extends Mutators = [], U = T>(
  config: StateCreator<T, [...Outer, Mutator], Inner, U>,
): StateCreator<T, Outer, [Mutator, ...Inner], U>
export function immer<T>(config: Config<T>): Config<T> {
  if (DEV) checkConfig('immer', config)
  return (set, get, api) => {
    enableMapSet()
    const channel = channelOf<unknown>(api)
    channel.slots.purify = purify
    stagesOf(channel).prepare.push(prepareDraft)

    // Wrappers further out get a pure updater, as they do in Zustand.
    const setState: LooseSet = (update, ...rest) =>
      withPure(channel, update, rest[0], function setState(pure) {
        return (set as LooseSet)(pure, ...rest)
      })
    api.setState = setState
    return config(setState, get, api)
  }
}
