// Changes made before hydration were made to the defaults, and have to be made again to the stored
// state. An updater simply runs again. Plain values carry no intent: `{ list: ['b'] }` may mean to
// replace the list, or be `[...get().list, 'b']` on the empty default. So a set of them is judged
// as a whole, and applied or dropped as a whole.
import {
  changedKeys,
  isObject,
  nextState,
  rerun,
  withContext,
  type Change,
  type Channel,
  type FullCommit,
} from '@stapel/core/internal'
import { textOf } from '../codec.js'
import { hasFields, type Fields } from '../objects.js'

/** A change to be made again. It is a commit, unless it changed nothing in the defaults. */
export type EarlyChange = Change & Pick<FullCommit<unknown>, 'origin' | 'state'>

/** Whether a change is the user's own doing. The rest came from a storage or from DevTools. */
export const isSaved = ({ origin }: Pick<EarlyChange, 'origin'>): boolean =>
  origin === 'program' || origin === 'undo'

export const isAlike = (a: unknown, b: unknown): boolean => a === b || textOf(a) === textOf(b)

const isBlank = (value: unknown): boolean => value == null || value === ''

/**
 * Whether `update` is the state spread into a new object, whose unchanged keys mean nothing. A
 * function or object that it carries over shows that. A state that has none is taken to be spread
 * if every key is there, unless the update fills a blank or only restores the defaults.
 */
function isSpread(update: Fields, previous: Fields): boolean {
  const keys = Object.keys(previous)
  const carries = (type: string): boolean =>
    keys.some((key) => typeof update[key] === type && update[key] && update[key] === previous[key])
  if (carries('function')) return true
  if (!keys.every((key) => key in update)) return false
  const changed = keys.filter((key) => !isAlike(update[key], previous[key]))
  return carries('object') || (!!changed.length && !changed.some((key) => isBlank(previous[key])))
}

/** The keys at which `values` would replace a stored list or object blindly, if that drops the set. */
function blindKeys(values: Fields, previous: Fields, current: Fields): string[] {
  const unseen = Object.keys(values).filter(
    (key) => !isAlike(current[key], previous[key]) && !isAlike(current[key], values[key]),
  )
  const blind = unseen.filter((key) => isObject(previous[key]) && isObject(current[key]))
  // Whoever signs in or out replaces a token, a name or a null, or puts defaults back. The lists in
  // that set belong to the new user, and the stored ones to another.
  const isReset = Object.keys(values).every((key) => isAlike(values[key], previous[key]))
  const changesUser = Object.keys(values).some((key) => {
    const isIdentity = [previous[key], values[key]].some((v) => v == null || typeof v === 'string')
    return isReset
      ? unseen.includes(key) && !blind.includes(key)
      : isIdentity && !isAlike(current[key], values[key])
  })
  return changesUser ? [] : blind
}

/** The update to apply to `current` in place of a plain one. A dropped one adds to `conflicts`. */
function screen(current: unknown, { update, previous, replace }: Change, conflicts: unknown[]) {
  if (!hasFields(current) || !hasFields(update) || !hasFields(previous)) {
    const isBlind =
      isObject(update) && blindKeys({ update }, { update: previous }, { update: current })[0]
    if (isBlind) conflicts.push('state')
    return isBlind ? current : update
  }
  const values = { ...update }
  const kept: Fields = {}
  if (isSpread(update, previous)) {
    for (const key in { ...update, ...current }) {
      if (!Object.is(update[key], previous[key])) continue
      delete values[key]
      if (replace && key in current) kept[key] = current[key]
    }
  }
  const blind = blindKeys(values, previous, current)
  conflicts.push(...blind)
  return blind.length ? current : { ...kept, ...values }
}

/**
 * What `state`, which has `stored` merged in, becomes under the changes made before hydration.
 * Adds to `conflicts` the keys for which a set was dropped, and what any updater threw.
 */
export function replayEarly(
  channel: Channel,
  early: EarlyChange[],
  state: unknown,
  stored: unknown,
  conflicts: unknown[],
): unknown {
  // Another persist on this store has hydrated. Its keys are its own business.
  const adopt = ({ previous, state: loaded }: EarlyChange): Fields =>
    Object.fromEntries(
      (changedKeys(previous as Fields, loaded as Fields) as string[])
        .filter((key) => !(key in (stored as Fields)))
        .map((key) => [key, (loaded as Fields)[key]]),
    )
  withContext(
    channel,
    { origin: 'program', screen: (...args) => screen(...args, conflicts) },
    () => {
      for (const change of early) {
        try {
          state = isSaved(change)
            ? rerun(channel, state, change)
            : nextState(channel, state, adopt(change))
        } catch (error) {
          conflicts.push(error)
        }
      }
    },
  )
  return state
}
