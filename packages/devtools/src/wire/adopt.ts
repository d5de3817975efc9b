// Takes in a state that is known only from the monitor, without what the trip did to it.
import {
  childrenOf,
  containerLike,
  describe,
  hasOwn,
  isObject,
  isPlainObject,
  kindOf,
  shapeOf,
  type Entries,
} from '@stapel/core/internal'
import { layOut, type Member, type Snapshot } from '../connection/member.js'
import { sanitizeState } from '../connection/sanitize.js'
import { snapshotOf, type Session } from '../connection/session.js'
import { BadMessage } from './bad-message.js'
import { defineField } from './decode.js'
import { resembles } from './resembles.js'

/** A state, and what the sanitizer makes of it. Where the two differ, the monitor has a placeholder. */
type Sample = [state: unknown, sanitized: unknown]

const child = (parent: unknown, key: string): unknown =>
  isObject(parent) && hasOwn(parent, key) ? parent[key] : undefined

const within = (samples: Sample[], key: string): Sample[] =>
  samples.map(([state, sanitized]) => [child(state, key), child(sanitized, key)])

const isRecord = (value: unknown): value is Record<string, unknown> => kindOf(value) === 'Object'

const isMasked = ([state, sanitized]: Sample): boolean =>
  !(isRecord(state) && isRecord(sanitized)) &&
  !(Array.isArray(state) && Array.isArray(sanitized) && state.length === sanitized.length) &&
  !resembles(state, sanitized)

/** A copy with every string altered. A sanitizer leaves its own placeholders as they are, but not these. */
function probe(value: unknown, seen: Set<unknown> = new Set()): unknown {
  if (typeof value === 'string') return `${value}?`
  const shape = shapeOf(value)
  if (seen.has(value) || (shape !== 'Object' && shape !== 'Array')) return value
  seen.add(value)
  const entries: Entries = childrenOf(value as object).map(([key, item]) => [
    key,
    probe(item, seen),
  ])
  return containerLike(value as object, entries)
}

function samplesOf(session: Session, shown: unknown): Sample[] {
  const { monitor, members } = session
  if (![monitor, ...members].some(({ settings }) => settings.stateSanitizer)) return []
  return [layOut(snapshotOf(session)), probe(shown)].flatMap((state): Sample[] => {
    try {
      return [[state, sanitizeState(monitor.settings, members, state)]]
    } catch {
      // A sanitizer need not cope with its own output.
      return []
    }
  })
}

const isDateText = (value: unknown): value is string =>
  typeof value === 'string' && new Date(value).toJSON() === value

/** The keys of `live` that the monitor cannot have: those of actions and of hidden values. */
const unseenKeys = (live: object, samples: Sample[]): string[] =>
  Object.keys(live).filter(
    (key) => typeof child(live, key) === 'function' || within(samples, key).some(isMasked),
  )

/** `shown`, with the actions, classes and hidden values that `live` has in the same places. */
function repair(
  live: unknown,
  shown: unknown,
  samples: Sample[],
  done: Map<unknown, unknown>,
): unknown {
  if (samples.some(isMasked) || shown === '[CIRCULAR]' || resembles(live, shown)) return live
  if (live instanceof Date && isDateText(shown)) return new Date(shown)
  if (done.has(shown)) return done.get(shown)
  if (!Array.isArray(shown) && !isPlainObject(shown)) return shown

  const model = isRecord(live) && !Array.isArray(shown) ? live : {}
  const result: object = Array.isArray(shown) ? [] : Object.create(Object.getPrototypeOf(model))
  done.set(shown, result)
  for (const key of new Set([...Object.keys(shown), ...unseenKeys(model, samples)]))
    defineField(
      result,
      key,
      repair(child(live, key), child(shown, key), within(samples, key), done),
    )
  return result
}

/** The rule of `set`, except that a value of another kind may not take the place of the state. */
export function stateWith({ state }: Member, value: unknown): unknown {
  if (isRecord(state) && isRecord(value))
    return isPlainObject(value) ? { ...state, ...value } : value
  if (state == null || kindOf(state) === kindOf(value) || (!isObject(state) && value === null))
    return value
  throw new BadMessage(`The state is ${describe(state)}, and cannot be set to ${describe(value)}.`)
}

/** Each store's share of a state laid out for the monitor. */
export function sharesOf({ members }: Session, shown: unknown): [Member, unknown][] {
  return [...members].flatMap((member): [Member, unknown][] => {
    const { store } = member.settings
    if (store === undefined) return [[member, shown]]
    if (!isPlainObject(shown))
      throw new BadMessage(`A group's state is an object, not ${describe(shown)}.`)
    return child(shown, store) == null ? [] : [[member, shown[store]]]
  })
}

/** The live states with `shown` merged into them. */
export function adopt(session: Session, shown: unknown): Snapshot {
  const samples = samplesOf(session, shown)
  return new Map(
    sharesOf(session, shown).map(([member, share]) => {
      const { store } = member.settings
      const own = store === undefined ? samples : within(samples, store)
      const repaired = repair(member.state, share, own, new Map())
      return [member, repaired === member.state ? repaired : stateWith(member, repaired)]
    }),
  )
}
