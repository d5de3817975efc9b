import { deepCopy, isPlainObject, DEV, type Config } from '@stapel/core/internal'
import { objectConfig, valueConfig, type Define, type Link } from './build.js'
import { checkFunction, checkFunctions, checkInitial, checkValue } from '../checks.js'
import type { Derivation } from './derive.js'
import { dispatchers, type Reducer } from './reducers.js'
import type { SliceOf } from '../types.js'

const ACTIONS_EXAMPLE = '(set) => ({ clear: () => set({ items: [] }) })'

function chain(makeInitial: () => unknown, links: Link[]): Config<unknown> {
  const config: Config<unknown> = (...args) => {
    const initial = makeInitial()
    if (isPlainObject(initial)) return objectConfig(initial, links)(...args)
    if (DEV) checkValue(initial, links)
    return valueConfig(initial, links)(...args)
  }
  const extend = (link: Link): Config<unknown> => chain(makeInitial, [...links, link])

  return Object.assign(config, {
    derive(derivations: Record<string, Derivation>) {
      if (DEV) checkFunctions('derive', derivations, '{ count: (s) => s.items.length }')
      return extend({ derivations })
    },
    actions(define: Define) {
      if (DEV) checkFunction('actions', define, ACTIONS_EXAMPLE)
      return extend({
        define(...args) {
          const actions = define(...args)
          if (DEV) checkFunctions('actions', actions, ACTIONS_EXAMPLE)
          return actions
        },
      })
    },
    reducers(reducers: Record<string, Reducer>) {
      if (DEV) checkFunctions('reducers', reducers, '{ add: (s, by) => ({ count: s.count + by }) }')
      return extend({ define: (set) => dispatchers(reducers, set) })
    },
  })
}

/**
 * A config function whose type is inferred: initial data, extended by `.derive`, `.actions` and
 * `.reducers`. Each store gets its own copy of the data. To hold class instances, which cannot be
 * copied, pass a function that returns the data.
 *
 * @example
 * const cart = slice({ items: [] as Item[] })
 *   .derive({ total: (s) => sum(s.items) })
 *   .actions((set) => ({ add: (item: Item) => set((s) => ({ items: [...s.items, item] })) }))
 * const useCart = create(cart)
 */
export function slice<T>(initial: T | (() => T)): SliceOf<T>
export function slice(initial: unknown): unknown {
  if (DEV) checkInitial(initial)
  return chain(
    typeof initial === 'function' ? (initial as () => unknown) : () => deepCopy(initial),
    [],
  )
}
