import { DEV } from '../environment.js'
import { notePristine } from '../reset/pristine.js'
import { assignProperties } from '../structure/copy.js'
import type { Mutators, StateCreator, Write } from '../types.js'

/**
 * Joins initial state with a config function, so that the store's type is inferred.
 *
 * @example
 * create(combine({ count: 0 }, (set) => ({ inc: () => set((s) => ({ count: s.count + 1 })) })))
 */
export function combine<
  T extends object,
  U extends object,
  Outer extends Mutators = [],
  Inner extends Mutators = [],
>(
  initialState: T,
  config: StateCreator<T, Outer, Inner, U>,
): StateCreator<Write<T, U>, Outer, Inner> {
  if (DEV && typeof config !== 'function') {
    throw new TypeError(
      '[stapel] combine() needs the initial state, then a config function. Write combine({ count: 0 }, (set, get) => ({})).',
    )
  }
  notePristine(initialState)
  // The config function is typed for `T` alone, and runs in a store that holds `U` as well.
  const run = config as (...args: unknown[]) => U
  return (set, get, api) => assignProperties({}, initialState, run(set, get, api)) as Write<T, U>
}
