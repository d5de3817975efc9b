// From a recipe to a pure updater, and from its result to the next state.
import {
  hasOwn,
  isCollection,
  isObject,
  isPlainObject,
  markPlain,
  type Purify,
  type Transition,
} from '@stapel/core/internal'
import { runRecipe, type Outcome } from './recipe.js'

/**
 * The last recipe that changed its draft. Its result is a whole state, in which a missing key was
 * deleted, and the rule of `set` has to be told so. `replace` cannot carry that: wrappers further
 * out expect the argument as the caller gave it, and may extend the result on its way.
 */
let drafted: Outcome | undefined

export const purify: Purify = (channel, recipe, replace, apply) => {
  const updater = markPlain((base: unknown) => {
    const outcome = runRecipe(base, recipe, channel)
    drafted = outcome.kind === 'draft' ? outcome : undefined
    return outcome.kind === 'by-product' && !replace ? base : outcome.result
  })
  const outer = drafted
  try {
    return apply(updater)
  } finally {
    // A wrapper may have run the recipe and then refused it.
    drafted = outer
  }
}

/** `value` merged into `previous`, less the keys that the recipe deleted and no wrapper put back. */
function withoutDeleted(
  previous: unknown,
  value: object,
  { base, result }: Outcome,
): object | undefined {
  const deleted = Object.keys(base as object).filter(
    (key) => !hasOwn(value, key) && !hasOwn(result as object, key),
  )
  if (!deleted.length) return undefined
  const whole: Record<string, unknown> = { ...(previous as object), ...value }
  for (const key of deleted) delete whole[key]
  return whole
}

/** Has a changed draft replace the state that it was made from. */
export function prepareDraft(transition: Transition): void {
  const { previous, value, replace } = transition
  // A collection is never drafted: its next version stands for the changed draft.
  if (isCollection(previous) && isCollection(value)) transition.replace = true
  const outcome = drafted
  if (!outcome || (previous !== outcome.base && value !== outcome.result)) return
  drafted = undefined
  if (replace || !isObject(value)) return

  let whole: object | undefined
  // An array, Map or Set at the root cannot be merged.
  if (!isPlainObject(outcome.base)) whole = value
  // With nothing in between, one copy is enough, which thaws the root.
  else if (previous === outcome.base && value === outcome.result) whole = { ...value }
  else whole = withoutDeleted(previous, value, outcome)
  if (!whole) return
  transition.value = whole
  transition.replace = true
}
