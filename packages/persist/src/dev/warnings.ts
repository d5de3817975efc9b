// Warnings for development. Every caller guards them, so production builds drop this file.
import {
  asWritten,
  equal,
  isBuilding,
  onDispose,
  rootChannel,
  storeLabel,
  type Channel,
  type Settle,
} from '@stapel/core/internal'
import { isAlike } from '../codec.js'
import type { Persistence } from '../lifecycle/persistence.js'
import { isBuiltIn } from '../merge/default-merge.js'
import type { Versions } from '../merge/early.js'
import { attempt, hasFields, savedPart, type Fields } from '../objects.js'
import type { Writer } from '../write/writer.js'
import { findLosses, findMismatches, pathText } from './inspect.js'

const LONG_HOLD = 5000

const said = /* @__PURE__ */ new WeakMap<Persistence, Set<string>>()

/** Whether `topic` comes up for the first time in this store. */
function isNew(persistence: Persistence, topic: string): boolean {
  const topics = said.get(persistence) ?? new Set()
  said.set(persistence, topics)
  return !topics.has(topic) && !!topics.add(topic)
}

function warnOnce(persistence: Persistence, topic: string, message: string): void {
  if (!isNew(persistence, topic)) return
  console.warn(`[stapel/persist] ${storeLabel(persistence.options.name)} ${message}`)
}

const inspected = /* @__PURE__ */ new WeakMap<Writer, unknown>()

/** Looks at what is new in `part`, which has just been saved, for values that will not come back. */
export function warnOfLosses(writer: Writer, part: unknown): void {
  const { persistence, options, layer } = writer
  // An app that encodes, merges or validates in its own way may well restore such values.
  if (layer.isCustom || options.schema || !isBuiltIn(options.merge)) return
  const before = inspected.get(writer)
  inspected.set(writer, part)
  const place = { value: part, before, initial: persistence.channel.initial }
  for (const { path, topic, text } of attempt(() => findLosses(place, !layer.stringify)) ?? []) {
    warnOnce(persistence, topic, `saves ${pathText(path)}, ${text}`)
  }
}

/** Names an early set that may be meant as a reset, but was taken for a spread and left stored data. */
export function warnOfReset(
  { slots }: Channel,
  { values, current }: Versions,
  update: Fields,
  initials: unknown[],
): void {
  const isIgnored = Object.keys(update).some(
    (key) => !(key in values) && !isAlike(current[key], update[key]),
  )
  // With actions in it and a change, it is a spread that happens to end at the defaults.
  const mayBeReset =
    !Object.keys(values).length ||
    !Object.values(update).some((value) => typeof value === 'function')
  if (!isIgnored || !mayBeReset || !initials.some((initial) => isAlike(initial, update))) return
  const message = `was set to its defaults before it had hydrated. That looks like set({ ...get() }), so the stored data stays. To reset it, use resetStore.`
  warnOnce(slots.persists![0]!, 'reset', message)
}

/** Compares what a record has put in the state with the defaults. */
export function warnOfMismatch(
  { persistence, options }: Writer,
  stored: unknown,
  state: unknown,
): void {
  if (!isBuiltIn(options.merge) || !hasFields(stored)) return
  const found = attempt(() => findMismatches(state, persistence.channel.initial)) ?? []
  for (const { path, topic, text } of found) {
    if ((path[0] as string) in stored)
      warnOnce(persistence, topic, `has loaded a record in which ${pathText(path)} ${text}`)
  }
}

/** Settles a conflict between two tabs for the later write, which is ours, and says so. */
export const warnOfConflicts =
  ({ persistence }: Writer): Settle =>
  ({ path, ours }) => {
    warnOnce(
      persistence,
      'tabs',
      `and another tab both changed ${pathText(path)}, and the later change wins. Add sync: syncTabs() to keep the tabs in step.`,
    )
    return ours
  }

/**
 * Says that an early set was taken for a change of user, and has replaced stored data. It is silent
 * where that is plainly right: the set names a credential, or fills a null with an object that is no
 * item of the lists.
 */
export function warnOfReplaced(
  name: string | undefined,
  keys: string[],
  values: Fields,
  previous: Fields,
): void {
  const signsIn = (key: string): boolean =>
    /token|jwt|^(auth|session|user|account)(_?(id|name))?$/i.test(key) ||
    (previous[key] == null && hasFields(values[key]))
  if (Object.keys(values).some(signsIn)) return
  console.warn(
    `[stapel/persist] A set made before ${storeLabel(name)} had hydrated has replaced the stored ${pathText([keys[0]])}. To add to stored data instead, use an updater function, or wait for persist.ready().`,
  )
}

/** Called with each change that is held. Speaks up if the first is still held a while later. */
export function warnOfLongHold(persistence: Persistence): void {
  if (!persistence.channel.config || !isNew(persistence, 'held timer')) return
  const { early } = persistence
  const timer = setTimeout(() => {
    said.get(persistence)!.delete('held timer')
    if (persistence.early !== early) return
    const wayOut =
      persistence.phase === 'reading'
        ? 'its storage or its migrate has not answered. See that their promises settle.'
        : 'persist.rehydrate() has not been called. Call it, or remove skipHydration.'
    warnOnce(persistence, 'held', `has changes that are not being saved, because ${wayOut}`)
  }, LONG_HOLD)
  ;(timer as { unref?(): void }).unref?.()
  onDispose(persistence.channel, () => clearTimeout(timer))
}

/** Explains the error of a callback that runs inside `create` and names the variable being assigned. */
export function warnOfSelfReference(persistence: Persistence, thrown: unknown): void {
  const isEarlyUse =
    /before initialization|uninitialized variable|undefined.*(etState|persist|subscribe)|(etState|persist|subscribe).*undefined/
  if (!isBuilding(persistence.channel) || !isEarlyUse.test(`${(thrown as Error)?.message}`)) return
  warnOnce(
    persistence,
    'self',
    'has an onRehydrateStorage callback that uses the store before it exists: with a synchronous storage it runs inside create(). Call an action of the state that the callback gets, or use useHydration(store).',
  )
}

interface Holder {
  keys: string[]
  /** Weak, so that the list keeps no store alive. */
  store: WeakRef<Persistence>
}

/** Whether `later` follows `earlier`, as an app's next version or a suite's next test does. */
function succeeds(later: Persistence, earlier: Persistence): boolean {
  const { isHot, disposal } = rootChannel(earlier.channel).slots
  const hadRecord = earlier.loadedKeys.size || (earlier.writer?.dirty && !earlier.writer.timers)
  const wasEmptied = hadRecord && later.phase === 'ready' && !later.loadedKeys.size
  const migrates = later.options.migrate && later.options.version !== earlier.options.version
  return !!(isHot || disposal || wasEmptied || migrates)
}

/** By storage and name, the store that was last made. */
const holders = /* @__PURE__ */ new WeakMap<object, Map<string, Holder>>()

/**
 * Each of two different stores has a key that the other lacks. A store that is made again, by a
 * factory or after an edit, has the same keys, or a few more or fewer.
 */
export function warnOfSharedName(persistence: Persistence): void {
  const { writer, options, channel } = persistence
  const part = writer && attempt(() => savedPart(options, channel.initial))
  if (!hasFields(part) || typeof WeakRef === 'undefined') return
  const names = holders.get(writer!.layer.identity) ?? new Map<string, Holder>()
  const own = { keys: Object.keys(part), store: new WeakRef(persistence) }
  const other = names.get(options.name) ?? own
  holders.set(writer!.layer.identity, names.set(options.name, own))
  const earlier = other.store.deref()
  if (!earlier || succeeds(persistence, earlier)) return
  const extra = own.keys.find((key) => !other.keys.includes(key))
  const missing = other.keys.find((key) => !own.keys.includes(key))
  if (!extra || !missing) return
  warnOnce(
    persistence,
    'name',
    `shares its name with a different store: one saves "${extra}" and the other "${missing}", in the same record. Give each store a name of its own.`,
  )
}

/** Warns if the last user's data is in a default that was too large to copy. */
export function warnOfMutatedDefaults(persistence: Persistence): void {
  const { channel, defaults, options } = persistence
  const written = asWritten(channel.initial)
  if (written === channel.initial || equal(written, defaults) || !isNew(persistence, 'defaults'))
    return
  console.warn(
    `[stapel/persist] A default of ${storeLabel(options.name)} with over 10,000 values was changed in place, so the next user gets that change. Replace it with set() instead, or hold it in a collection.`,
  )
}
