import {
  DEV,
  isObject,
  isPlainObject,
  rootChannel,
  storeLabel,
  type Channel,
} from '@stapel/core/internal'
import { current, isDraft, isDraftable, produce } from 'immer'
import { withGetters } from './getters.js'
import { watchInstances } from './instances.js'

/** A slice has its key for a name, but a message should name the store. */
const nameOf = (channel: Channel): string | undefined => rootChannel(channel).name ?? channel.name

export type Recipe = (draft: never) => unknown

export interface Outcome {
  base: unknown
  result: unknown
  /**
   * What `result` is: the changed draft, and so a whole state; a value that the recipe meant to
   * return; or the by-product of a write that changed nothing.
   */
  kind: 'draft' | 'value' | 'by-product'
}

function contains(tree: unknown, target: unknown, seen: Set<unknown> = new Set()): boolean {
  if (!isDraftable(tree) || seen.has(tree)) return false
  seen.add(tree)
  const children =
    tree instanceof Map || tree instanceof Set ? [...tree.values()] : Object.values(tree as object)
  return children.some((child) => child === target || contains(child, target, seen))
}

/**
 * `(draft) => (draft.user = null)` returns null, and leaves the draft untouched if it was null
 * already. Taken for an update, that would wipe the state. Immer does not report such a write, so
 * it is told by what came back.
 */
function isByProduct(returned: unknown, base: unknown): boolean {
  if (!isObject(base)) return false
  if (!isObject(returned)) return true
  if (!isPlainObject(base)) return false
  if (Symbol.iterator in returned) return true
  if (isDraft(returned)) return !Object.keys(returned).some((key) => key in base)
  // Whatever is already in the state is frozen or cannot be drafted, which spares most searches.
  return (Object.isFrozen(returned) || !isDraftable(returned)) && contains(base, returned)
}

/** Whether a changed part of `tree` has just these keys. By keys, since `current` copies what is new. */
function hasNewPart(tree: unknown, base: unknown, keys: string): boolean {
  if (tree === base || !isObject(tree) || !isDraftable(tree)) return false
  const before = new Map(entriesOf(base))
  return entriesOf(tree).some(
    ([key, part]) =>
      part !== before.get(key) &&
      ((isPlainObject(part) && String(Object.keys(part)) === keys) ||
        hasNewPart(part, before.get(key), keys)),
  )
}

const entriesOf = (tree: unknown): [unknown, unknown][] =>
  tree instanceof Map ? [...tree] : isObject(tree) ? Object.entries(tree) : []

/** Whether a value returned beside a changed draft looks like an update of its own. */
const isLostUpdate = (returned: unknown, changed: unknown, base: unknown): boolean =>
  !isDraft(returned) &&
  isPlainObject(returned) &&
  Object.keys(returned).length > 0 &&
  Object.keys(returned).every((key) => key in (changed as object)) &&
  // `(draft) => (draft.user = { name })` returns what it assigned.
  !hasNewPart(changed, base, String(Object.keys(returned)))

/**
 * Runs a recipe on a draft of `base`. Immer refuses one that both changes the draft and returns a
 * value, as `(draft) => draft.list.push(item)` does by accident; here the draft wins.
 */
export function runRecipe(base: unknown, recipe: Recipe, channel: Channel): Outcome {
  const outcome: Outcome = { base, result: base, kind: 'draft' }
  outcome.result = produce(base, (draft: unknown) => {
    const check = DEV && watchInstances(base, nameOf(channel))
    const given = withGetters(draft, base, channel)
    const returned = recipe(given as never)
    if (check) check()
    if (DEV && recipe.constructor.name === 'AsyncFunction') {
      console.warn(
        `[stapel/immer] An updater of ${storeLabel(nameOf(channel))} is async, but its draft ends at the first await. Await first, then call set.`,
      )
    }
    if (returned === undefined || returned === given) return undefined
    // `current` of an untouched draft is the base itself.
    const changed = isDraft(draft) ? current(draft) : base
    if (changed === base) {
      outcome.kind = recipe.length && isByProduct(returned, base) ? 'by-product' : 'value'
      return returned
    }
    if (DEV && isLostUpdate(returned, changed, base)) {
      console.warn(
        `[stapel/immer] An updater of ${storeLabel(nameOf(channel))} changed its draft and also returned an object, which was ignored. Make every change on the draft.`,
      )
    }
    return undefined
  })
  if (outcome.kind === 'draft' && (outcome.result === base || !isObject(outcome.result)))
    outcome.kind = 'value'
  return outcome
}
