import { changeOwner, channelOf, deepCopy, DEV, equal, type Channel } from '@stapel/core/internal'
import { warnOfMutatedDefaults } from '../dev/warnings.js'
import { isBuiltIn } from '../merge/default-merge.js'
import { attempt, hasFields, savedPart, type Fields } from '../objects.js'
import type { Persistence } from './persistence.js'

/**
 * A copy of the defaults. Each user gets one, since data may be changed in place. Every store pays
 * for one when it is made, so a container that would take it past 10,000 values is shared instead.
 */
export const copyDefaults = <T>(defaults: T): T => deepCopy(defaults, 10_000)

/** Notes the keys that the config function has put around `own`, the state that `persist` gave it. */
export function noteOuterKeys(persistence: Persistence, own: unknown): void {
  const { state, mount } = persistence.channel
  // A slice may hold its parent's stored data by now.
  if (mount || state === own || !hasFields(state) || !hasFields(own)) return
  const outer = Object.entries(state).filter(([key]) => !(key in own))
  persistence.outerDefaults = copyDefaults({
    ...persistence.outerDefaults,
    ...Object.fromEntries(outer),
  })
}

/** Whether giving `key` this value changes what is saved. By trial, since `partialize` may rename it. */
const savesChange = (
  { options }: Persistence,
  state: Fields,
  key: string,
  value: unknown,
): boolean =>
  !attempt(() =>
    equal(savedPart(options, { ...state }), savedPart(options, { ...state, [key]: value })),
  )

/** A function in the place of a null is a callback that was set for the last user. */
const isAction = (value: unknown, initial: unknown): boolean =>
  typeof value === 'function' && initial !== null

/**
 * `state` with `keys`, by default all, as they are in `fresh`. Actions stay, and so does what another
 * `persist` saves, whose record would lose it. On the store of `own`, a key that both save is reset.
 */
function reset(
  own: Persistence,
  channel: Channel,
  state: unknown,
  fresh: unknown,
  keys?: string[],
): unknown {
  const { persists = [], children } = channel.slots
  const isOwn = channel === own.channel
  if (!hasFields(state) || !hasFields(fresh)) return isOwn || !persists.length ? fresh : state
  const next = { ...state }
  for (const key of keys ?? Object.keys({ ...fresh, ...state })) {
    const slice = children?.get(key)
    const value = slice ? reset(own, channelOf(slice), state[key], fresh[key]) : fresh[key]
    const saves = (one: Persistence): boolean => savesChange(one, state, key, value)
    const isOthers = persists.some((one) => one !== own && saves(one)) && !(isOwn && saves(own))
    if (isOthers || isAction(state[key], value)) continue
    if (key in fresh) next[key] = value
    else delete next[key]
  }
  return next
}

/** The keys that records hold. Undefined if that cannot be told. */
function savedKeys({ channel, options, loadedKeys }: Persistence): string[] | undefined {
  const part = attempt(() => savedPart(options, channel.state))
  if (!hasFields(part) || !hasFields(channel.state)) return undefined
  const keys = Object.keys(part)
  // Only a custom merge knows where a key goes that the state does not have.
  const isKnown = isBuiltIn(options.merge) || keys.every((key) => key in (channel.state as Fields))
  return isKnown ? [...keys, ...loadedKeys] : undefined
}

/** The state for the next user. After `setOptions`, keys that are not saved stay, as in Zustand. */
function withDefaults(persistence: Persistence): unknown {
  const { channel, defaults, outerDefaults, resetsAll } = persistence
  const fresh = copyDefaults(
    outerDefaults ? { ...outerDefaults, ...(defaults as Fields) } : defaults,
  )
  return reset(
    persistence,
    channel,
    channel.state,
    fresh,
    resetsAll ? undefined : savedKeys(persistence),
  )
}

/** Leaves nothing of the last user's in the store: no data, no step to undo and no task. */
export function forgetOwner(persistence: Persistence): void {
  persistence.isForeign = false
  if (DEV) warnOfMutatedDefaults(persistence)
  try {
    changeOwner(persistence.channel)
    persistence.commit(withDefaults(persistence))
  } catch (cause) {
    // The defaults are in place by then, and the new record still has to be read.
    persistence.report('callback', cause)
  }
  persistence.resetsAll = false
  persistence.loadedKeys.clear()
  persistence.early = []
}
