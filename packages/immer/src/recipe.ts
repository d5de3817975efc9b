import { DEV, isCollection, isObject, type Channel } from '@stapel/core/internal'
import { current, isDraft, produce } from 'immer'
import { isByProduct, type Recipe } from './by-product.js'
import { checkIgnoredResult, checkMergedResult, watchRecipe, type Watch } from './checks.js'
import { withGetters } from './getters.js'

export interface Outcome {
  base: unknown
  result: unknown
  /**
   * What `result` is: the changed draft, and so a whole state; a value that the recipe meant to
   * return; or the by-product of a write that changed nothing.
   */
  kind: 'draft' | 'value' | 'by-product'
}

/** What the recipe returns, or undefined if that is the draft it was given. */
function call(recipe: Recipe, given: unknown, watch: Watch | undefined): unknown {
  try {
    const returned = recipe(given as never)
    return returned === given ? undefined : returned
  } finally {
    watch?.finish()
  }
}

/** As `produce` treats a primitive, for the other values that are only ever replaced whole. */
function produceWhole(base: unknown, recipe: (base: unknown) => unknown): unknown {
  const returned = recipe(base)
  return returned === undefined ? base : returned
}

/**
 * Runs a recipe on a draft of `base`. Immer refuses one that both changes the draft and returns a
 * value, as `(draft) => draft.list.push(item)` does by accident; here the draft wins.
 */
export function runRecipe(base: unknown, recipe: Recipe, channel: Channel): Outcome {
  const outcome: Outcome = { base, result: base, kind: 'draft' }
  const run: typeof produceWhole =
    isCollection(base) || base instanceof Date ? produceWhole : produce
  outcome.result = run(base, (draft: unknown) => {
    let watch: Watch | undefined
    if (DEV) watch = watchRecipe(draft, recipe, channel)
    const returned = call(recipe, withGetters(watch ? watch.draft : draft, base, channel), watch)
    if (returned === undefined) return undefined
    const isDrafted = isDraft(draft)
    // `current` of an untouched draft is the base itself.
    const changed = isDrafted ? current(draft) : base
    if (changed !== base) {
      if (DEV) checkIgnoredResult(returned, changed, watch!, channel)
      return undefined
    }
    const mayWrite = isDrafted && recipe.length > 0
    const isStray =
      mayWrite &&
      isByProduct(returned, { recipe, channel, base: base as object, draft: draft as object })
    outcome.kind = isStray ? 'by-product' : 'value'
    if (DEV && outcome.kind === 'value') checkMergedResult(returned, watch!, channel)
    return returned
  })
  if (outcome.kind === 'draft' && (outcome.result === base || !isObject(outcome.result)))
    outcome.kind = 'value'
  return outcome
}
