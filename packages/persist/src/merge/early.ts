// Changes made before hydration were made to the defaults, and have to be made again to the stored
// state. An updater simply runs again. Plain values carry no intent: `{ list: ['b'] }` may mean to
// replace the list, or be `[...get().list, 'b']` on the empty default. So a set of them is judged
// as a whole, and applied or dropped as a whole. Only the end of a wait outlives a dropped set.
import {
  changedEntries,
  channelOf,
  childrenOf,
  DEV,
  idOf,
  isObject,
  nextState,
  rerun,
  shapeOf,
  withContext,
  type Change,
  type Channel,
  type Entries,
  type FullCommit,
} from '@stapel/core/internal'
import { isAlike } from '../codec.js'
import { warnOfReplaced, warnOfReset } from '../dev/warnings.js'
import { hasFields, type Fields } from '../objects.js'

/** A change to be made again. It is a commit, unless it changed nothing in the defaults. */
export type EarlyChange = Change & Pick<FullCommit<unknown>, 'origin' | 'state'>

/** Whether a change is the user's own doing. The rest came from a storage or from DevTools. */
export const isSaved = ({ origin }: Pick<EarlyChange, 'origin'>): boolean =>
  origin === 'program' || origin === 'undo'

/** Whether there is anything of the user's among the changes that are held. */
export const hasUnsaved = (early: EarlyChange[] | undefined): early is EarlyChange[] =>
  !!early?.some(isSaved)

const isBlank = (value: unknown): boolean => value == null || value === ''

const isStatus = (value: unknown): boolean =>
  typeof value === 'boolean' || (typeof value === 'string' && value !== '')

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

/** What a replay knows besides the change at hand. */
interface Replay {
  channel: Channel
  stored: unknown
  /** The keys for which a set was dropped, and what any updater threw. */
  conflicts: unknown[]
  /** The keys that sets so far have moved from one flag or word to another, as a status is. */
  statuses: Set<string>
}

/** One set of plain values: what it gives, the state that it was made to, and the one it meets now. */
export interface Versions {
  values: Fields
  previous: Fields
  current: Fields
}

// At any depth, because a slice replays its updates on its own part of the state.
const holds = (tree: unknown, key: string): boolean =>
  hasFields(tree) && (key in tree || Object.values(tree).some((child) => holds(child, key)))

const itemsOf = (list: unknown): Entries => (shapeOf(list) ? childrenOf(list as object) : [])

/**
 * Whether `value` only goes with an item that the same set adds to a list, and so is no token or
 * name: it is that item, its `id` or its key, or it empties the field that the item was typed in.
 */
const goesWithItem = (value: unknown, values: Fields, previous: Fields): boolean =>
  Object.keys(values).some((key) => {
    const items = itemsOf(values[key])
    const isList = Array.isArray(values[key])
    return (
      isObject(previous[key]) &&
      items.length > itemsOf(previous[key]).length &&
      items.some(([at, item]) =>
        ['', isList || isObject(value) ? item : at, idOf(item) ?? ''].includes(value),
      )
    )
  })

/**
 * Whether a set has to be dropped, because it would replace a stored list or object that it could
 * not see. One that signs in or out stands: its lists are the new user's, and the stored ones
 * another's. It shows by the token or name that it replaces, also one level down as in
 * `{ auth: { token } }`, or by putting only defaults back.
 */
function isDropped({ values, previous, current }: Versions, replay: Replay): boolean {
  const keys = Object.keys(values)
  const changed = keys.filter((key) => !isAlike(current[key], values[key]))
  const isUnseen = (key: string): boolean => !isAlike(current[key], previous[key])
  const blind = changed.filter(
    (key) => isObject(previous[key]) && isObject(current[key]) && isUnseen(key),
  )
  if (!blind.length) return false

  const isKept = (key: string): boolean => isAlike(values[key], previous[key])
  const isReset = keys.every(isKept)
  const tellsUser = (key: string): boolean =>
    !goesWithItem(values[key], values, previous) &&
    (isUnseen(key)
      ? isReset ||
        [previous[key], values[key]].some((side) => side == null || typeof side === 'string')
      : (isBlank(previous[key]) || (values[key] === null && blind.every(isKept))) &&
        holds(replay.stored, key))
  const holdsUser = (key: string): boolean => {
    const [before, stored, given] = [previous[key], current[key], values[key]] as Fields[]
    const replaces = (inner: string): boolean =>
      before![inner] === null &&
      stored![inner] != null &&
      (isReset || (given![inner] != null && !goesWithItem(given![inner], given!, before!)))
    const isWhole = isReset || (hasFields(given) && !isSpread(given, before!))
    return isWhole && Object.keys(before!).some(replaces)
  }
  const changesUser = changed.some((key) => (blind.includes(key) ? holdsUser : tellsUser)(key))
  if (!changesUser) replay.conflicts.push(...blind)
  else if (DEV && !isReset) warnOfReplaced(replay.channel.name, blind, values, previous)
  return !changesUser
}

/**
 * Whether a set stands. If not, only the end of a wait is left in its `values`: without the
 * `loading: false` that comes with fetched data, the app would wait for ever.
 */
function judge(versions: Versions, replay: Replay): boolean {
  const { values, previous } = versions
  const stands = !isDropped(versions, replay)
  for (const key in values) {
    const [before, after] = [previous[key], values[key]]
    const endsWait = replay.statuses.has(key) || (before === true && !holds(replay.stored, key))
    if (!stands && !endsWait) delete values[key]
    else if (before !== after && isStatus(before) && isStatus(after)) replay.statuses.add(key)
  }
  return stands
}

/** The initial state of a store, and those of the slices in it. */
const initialsOf = ({ initial, slots }: Channel): unknown[] => [
  initial,
  ...[...(slots.children?.values() ?? [])].flatMap((slice) => initialsOf(channelOf(slice))),
]

/** The usual way to reset a store. It looks like a spread, but means every key, unless it is `set(get())`. */
const isInitial = (channel: Channel, { update, previous, replace }: Change): boolean =>
  (replace || update !== previous) && initialsOf(channel).includes(update)

/** The update to apply to `current` in place of a plain one. */
function screen(current: unknown, change: Change, replay: Replay): unknown {
  const { update, previous, replace } = change
  if (isInitial(replay.channel, change)) return update
  if (!hasFields(current) || !hasFields(update) || !hasFields(previous)) {
    const whole = {
      values: { state: update },
      previous: { state: previous },
      current: { state: current },
    }
    return isObject(update) && isDropped(whole, replay) ? current : update
  }
  const values = { ...update }
  const kept: Fields = {}
  for (const key in isSpread(update, previous) ? { ...update, ...current } : {}) {
    if (!Object.is(update[key], previous[key])) continue
    delete values[key]
    if (replace && key in current) kept[key] = current[key]
  }
  if (DEV)
    warnOfReset(replay.channel, { values, previous, current }, update, initialsOf(replay.channel))
  const stands = judge({ values, previous, current }, replay)
  return stands || !replace ? { ...kept, ...values } : current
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
      (changedEntries(previous as Fields, loaded as Fields) as string[])
        .filter((key) => !(key in (stored as Fields)))
        .map((key) => [key, (loaded as Fields)[key]]),
    )
  const replay: Replay = { channel, stored, conflicts, statuses: new Set() }
  withContext(channel, { origin: 'program', screen: (...args) => screen(...args, replay) }, () => {
    for (const change of early) {
      try {
        state = isSaved(change)
          ? rerun(channel, state, change)
          : nextState(channel, state, adopt(change))
      } catch (error) {
        conflicts.push(error)
      }
    }
  })
  return state
}
