import type { StateCreator } from '@stapel/core'
import {
  channelOf,
  checkConfig,
  hasOwn,
  isObject,
  isPlainObject,
  isPlainUpdater,
  markPlain,
  DEV,
  type Config,
  type LooseSet,
  type Mutators,
} from '@stapel/core/internal'
import { enableMapSet } from 'immer'
import type { Host } from './getters.js'
import { runRecipe, type Outcome, type Recipe } from './recipe.js'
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
    const channel = channelOf(api)
    // How the last recipe ended. The merge has to be told, and not through `replace`: wrappers
    // further out expect that argument as the caller gave it.
    let last: Outcome | undefined

    const { merge } = channel
    channel.merge = (state, value, replace, update) => {
      const outcome = last && (state === last.base || value === last.result) ? last : undefined
      if (!outcome) return merge(state, value, replace, update)
      last = undefined
      if (outcome.kind === 'by-product' && !replace) return state
      if (outcome.kind !== 'draft') return merge(state, value, replace, update)
      // An array, Map or Set at the root cannot be merged.
      if (!isPlainObject(outcome.base)) return merge(state, value, true, update)
      // Unless something came between, the draft is the whole state, and one copy thaws its root.
      if (state === outcome.base && value === outcome.result && !replace && !channel.computed)
        return merge(state, { ...(value as object) }, true, update)
      const next = merge(state, value, replace, update)
      if (next !== value && isObject(next) && isObject(value)) {
        for (const key in outcome.base)
          if (!hasOwn(value, key) && !hasOwn(outcome.result as object, key)) delete next[key]
      }
      return next
    }

    // For whoever runs a recipe and may not commit it: the next merge is not to be told of it.
    const forget = (): void => (last = undefined)

    const draft = (recipe: Recipe): Recipe => {
      if (isPlainUpdater(recipe)) return recipe
      const updater = (base: unknown): unknown => {
        last = runRecipe(base, recipe, api as Host, channel.name)
        return last.result
      }
      updater.forget = forget
      return markPlain(updater)
    }
    channel.draft = draft

    const setState: LooseSet = (update, ...rest) => {
      try {
        return (set as LooseSet)(
          typeof update === 'function' ? draft(update as Recipe) : update,
          ...rest,
        )
      } finally {
        forget()
      }
    }
    api.setState = setState
    return config(setState, get, api)
  }
}
