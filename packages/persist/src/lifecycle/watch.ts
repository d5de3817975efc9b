// Follows the store, and tells the writer when there may be something to write.
import {
  addEffect,
  DEV,
  isObject,
  rootChannel,
  stagesOf,
  type Channel,
  type FullCommit,
  type Transition,
} from '@stapel/core/internal'
import { warnOfLongHold } from '../dev/warnings.js'
import { listenTo } from '../listen.js'
import { isSaved, type EarlyChange } from '../merge/early.js'
import { hasFields, isMutable, type Fields } from '../objects.js'
import { saveSoon } from '../write/schedule.js'
import { staysSaved } from '../write/write-record.js'
import { markWaiting, type Writer } from '../write/writer.js'
import { hydrate, whenSettled } from './hydration.js'
import type { Persistence } from './persistence.js'

// Writes may be held for the life of the page, and every remembered change keeps a state alive.
const MAX_EARLY = 1e4
// Milliseconds before a change is written that may be an answer of `onError`.
const RETRY_DELAY = 1000

/** A store that is never told to `rehydrate()` does so as the page closes, to save what it holds. */
function saveAtClose(persistence: Persistence): void {
  const onPageHide = (): unknown => persistence.phase === 'idle' && hydrate(persistence)
  addEffect(persistence.channel, () => {
    const stop = (): void => listenTo(globalThis.window, 'pagehide', onPageHide, false)
    listenTo(globalThis.window, 'pagehide', onPageHide, true)
    whenSettled(persistence).then(stop)
    return stop
  })
}

function hold(persistence: Persistence, early: EarlyChange[], change: EarlyChange): void {
  const isFirst = persistence.phase === 'idle' && isSaved(change) && !early.some(isSaved)
  if (isFirst && persistence.channel.config) saveAtClose(persistence)
  if (early.push(change) > MAX_EARLY) {
    // One set for each key that has changed, so that a stored list does not cost the others theirs.
    const { state } = change
    const previous = early[0]!.previous as Fields
    const updates = hasFields(state)
      ? Object.keys(state).flatMap((key) =>
          state[key] === previous?.[key] ? [] : { [key]: state[key] },
        )
      : [state]
    persistence.early = updates.map(
      (update) => ({ origin: 'program', previous, state, update }) as EarlyChange,
    )
  }
  if (DEV && isSaved(change)) warnOfLongHold(persistence)
}

/**
 * Asks for a write. What `onError` sets after a failed one must not start another, which would fail
 * and call it again. The changes of an asynchronous handler cannot be told from the user's, so
 * while one is at work they are written a little later, and it does not hear if that fails.
 */
function request(persistence: Persistence, writer: Writer, isQuiet?: boolean): void {
  // The write of a quiet change is put off, and by then the part to save may be another.
  if (!isQuiet && staysSaved(writer)) return
  const silent = !!writer.error && persistence.handling > 0
  markWaiting(writer, { silent })
  if (!isQuiet || !writer.error) saveSoon(writer, isQuiet || silent ? RETRY_DELAY : undefined)
  persistence.notify()
}

/**
 * Notes what a commit cannot show. An object that is set again may have been changed in place, and a
 * value that is set again may have been removed from the storage.
 */
function noteRepeats(writer: Writer, { previous, value, channel }: Transition): void {
  const { part, request, persistence } = writer
  // An updater that finds nothing to do gives the state itself, which sets no collection again.
  if (value === previous || value === undefined) return void (request.recheck ??= 'flush')
  if (!hasFields(value)) return
  const keys = Object.keys(value)
  const repeated = keys.filter((key) => {
    const field = value[key]
    const isSame = Object.is(field, (previous as Fields)?.[key])
    if ((isSame || field === part?.[key]) && isMutable(field)) request.recheck ??= 'flush'
    return isSame
  })
  const changesNothing = repeated.length === keys.length
  if (changesNothing) {
    request.recheck ??= 'flush'
    // Only a set that can have no other purpose is worth reading every row of a collection again.
    if (!keys.length || keys.some((key) => isObject(value[key]))) request.recheck = 'touched'
  } else if (!repeated.length) return

  const slice = keyUnder(persistence.channel, channel)
  if (!part || !repeated.some((key) => (slice ?? key) in part)) return
  // A spread names every key without meaning to, so its write is left to a flush.
  if (changesNothing || keys.length < Object.keys(previous ?? {}).length) request.insist = true
  else writer.isUnconfirmed = true
}

/** The key of `outer` under which the slice `inner` lies. Undefined if they are the same. */
const keyUnder = (outer: Channel, inner: Channel): string | undefined =>
  inner === outer ? undefined : (keyUnder(outer, inner.mount!.parent) ?? inner.mount!.key)

export function watchStore(persistence: Persistence): void {
  const { channel } = persistence
  // The outermost commit in whose delivery `onError` last made a change. Listeners may answer that.
  let tainted: FullCommit<unknown> | undefined
  rootChannel(channel).observers.add((commit) => {
    if (commit.meta?.quiet) tainted = commit.cause ?? commit
  })

  channel.observers.add((commit) => {
    const { writer, early } = persistence
    if (commit.origin !== 'time-travel') persistence.state = commit.state
    if (!writer) return
    if (early) {
      hold(persistence, early, commit)
      return persistence.notify()
    }
    writer.state = persistence.state
    if (!isSaved(commit)) return
    persistence.sync?.changed?.(commit)
    request(persistence, writer, commit.meta?.quiet || (!!tainted && commit.cause === tainted))
  })

  stagesOf(channel).touched.push((transition) => {
    const { writer, early } = persistence
    const { previous, next, origin } = transition
    if (!writer || !isSaved(transition)) return
    if (!early) noteRepeats(writer, transition)
    // From here on it is about a `set` that makes no commit.
    if (next !== previous || transition.channel !== channel || origin !== 'program') return
    if (early) {
      // It changed nothing in the defaults, but may in the stored state. Only `set(get())` cannot.
      if (transition.replace || !isObject(transition.update))
        hold(persistence, early, { ...transition, state: next })
    } else if (previous === persistence.state) {
      persistence.sync?.changed?.()
      request(persistence, writer, channel.context?.quiet)
    }
  })
}
