import { shallow, type CommitOrigin } from '@stapel/core'
import { DEV, hasOwn, isPlainObject, kindOf, nextState, type Channel } from '@stapel/core/internal'
import { isComputed } from '@stapel/track/internal'
import { warnKept } from '../checks.js'
import { isStored } from './root.js'

type Fields = Record<string, unknown>

/** What a slice becomes when a change of its parent takes it from `current` to `incoming`. */
export type Repair = (current: unknown, incoming: unknown) => unknown

const isFunction = (value: unknown): boolean => typeof value === 'function'

/** A function, or a group of them such as `actions: { add, remove }`. */
function isAction(value: unknown): boolean {
  if (!isPlainObject(value)) return isFunction(value)
  const members = Object.values(value)
  return members.length > 0 && members.every(isFunction)
}

/**
 * Whether `stored` cannot be the data of a slice that starts as `initial`. One that starts as a
 * primitive may hold anything later, and any may have been set to null.
 */
const isMisshapen = (stored: unknown, initial: unknown): boolean =>
  stored != null &&
  ['Object', 'Array', 'Map', 'Set', 'Collection'].includes(kindOf(initial)) &&
  kindOf(stored) !== kindOf(initial)

/** The repair for the slice on `channel`, whose config function has run. */
export function createRepair(channel: Channel): Repair {
  const { key, parent } = channel.mount!
  const defaults = isPlainObject(channel.initial) ? channel.initial : {}
  const actions = Object.keys(defaults).filter((name) => isAction(defaults[name]))

  // State that was stored, or that lacks its actions, is mere data and may be older than the slice,
  // so it gets the keys of the defaults too. Any other is whole, and what it lacks was deleted.
  const fill = (current: Fields, incoming: Fields, origin: CommitOrigin): Fields => {
    // A callback may be set to null on purpose.
    const gaps = actions.filter(
      (name) => incoming[name] !== null && !isAction(incoming[name]) && isAction(current[name]),
    )
    if (gaps.length || isStored(origin)) {
      for (const name of Object.keys(defaults)) {
        // JSON leaves out `undefined`, so this is how another tab's clearing of such a key arrives.
        const cleared = origin === 'sync' && defaults[name] === undefined
        if (!hasOwn(incoming, name) && hasOwn(current, name) && !cleared) gaps.push(name)
      }
    }
    if (!gaps.length) return incoming
    const filled = { ...incoming, ...Object.fromEntries(gaps.map((name) => [name, current[name]])) }
    return shallow(filled, current) ? current : filled
  }

  const needsKeys = actions.length > 0 || isComputed(channel)

  return (current, incoming) => {
    const { origin = 'program', refuse } = channel.context ?? {}
    const unfit = needsKeys && isPlainObject(current) && !isPlainObject(incoming)
    // Stored data is turned down only where its source can be told, so that it keeps a copy.
    if (refuse && origin === 'hydration' && (unfit || isMisshapen(incoming, channel.initial))) {
      refuse(Error(`only the slice "${key}": wrong shape, ${kindOf(incoming)}`))
      return current
    }
    if (unfit) {
      if (DEV) warnKept(key, parent.name, incoming)
      return current
    }
    const next =
      isPlainObject(current) && isPlainObject(incoming) ? fill(current, incoming, origin) : incoming
    // Through the slice's own middleware, which is what restores its derived values.
    return next === current ? next : nextState(channel, current, next, true)
  }
}
