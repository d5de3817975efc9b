import type { StateCreator } from '@stapel/core'
import {
  checkConfig,
  DEV,
  isObject,
  rootChannelOf,
  stagesOf,
  type Channel,
  type Config,
  type Mutators,
} from '@stapel/core/internal'
import { forEachSetAgain } from './contents.js'
import type { Hints } from './path-index/path-index.js'
import { createSelections } from './selections.js'

/**
 * Makes an update run only the selectors that read what it changed. Components stay as they are.
 *
 * @example
 * const useTable = create(tracked(() => ({ rows: loadRows() })))
 * const price = useTable((state) => state.rows[index].price)
 */
export function tracked<T, Outer extends Mutators = [], Inner extends Mutators = []>(
  config: StateCreator<T, Outer, Inner>,
): StateCreator<T, Outer, Inner>
/** Tracks the selectors of a store with state `T`, from the config function of its part `U`. */
export function tracked<T, Outer extends Mutators = [], Inner extends Mutators = [], U = T>(
  config: StateCreator<T, Outer, Inner, U>,
): StateCreator<T, Outer, Inner, U>
export function tracked<T>(config: Config<T>): Config<T> {
  if (DEV) checkConfig('tracked', config)
  return (set, get, api) => {
    // Selectors read the whole state, so around a slice it is the whole store that gets tracked.
    const channel = rootChannelOf(api)
    if (!channel.slots.track) install(channel)
    return config(set, get, api)
  }
}

function install(channel: Channel): void {
  const active = new Set<Hints>()
  channel.slots.track = () => createSelections(channel, active)

  stagesOf(channel).touched.push(({ channel: changed, previous, value, next }) => {
    if (next === previous) return
    for (const hints of active) {
      if (changed === channel) hints.sets++
      else if (isObject(next)) hints.merged.add(next)
      forEachSetAgain(previous, value, () => (hints.setAgain = true))
    }
  })
}
