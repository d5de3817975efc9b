import type { StateCreator } from '@stapel/core'
import {
  checkConfig,
  DEV,
  rootChannelOf,
  stagesOf,
  type Channel,
  type Config,
  type Mutators,
} from '@stapel/core/internal'
import { addHints, type Hints } from './path-index/hints.js'
import { TrackedSelections } from './selections/selections.js'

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
  const active = new Set<{ hints: Hints }>()
  channel.slots.track = () => new TrackedSelections(channel, active)
  stagesOf(channel).touched.push((transition) => {
    for (const { hints } of active) addHints(hints, channel, transition)
  })
}
