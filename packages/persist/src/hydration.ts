import { defaultMerge } from './merge.js'
import { hasFields, type Fields } from './objects.js'
import type { Persistence } from './persistence.js'
import { readRecord, type Reading } from './read-record.js'
import { isSaved, replayEarly } from './replay.js'
import type { Steps } from './steps.js'
import { nothing } from './write-queue.js'
import { persistedPart } from './write-record.js'

/** Whether `merge` is one of ours, which put each stored key in the state under its own name. */
const isBuiltIn = (merge: object): boolean => merge === defaultMerge || 'replays' in merge

/** Puts the persisted keys back to their defaults, so that none carries over to another name. */
export function forgetStored({ channel, draft: { options }, commit }: Persistence): void {
  const { state, initial } = channel as { state: Fields; initial?: Fields }
  const part = persistedPart(options, state)
  if (!hasFields(part) || !isBuiltIn(options.merge)) return commit(initial)
  const next = { ...state }
  for (const key in part) if ((next[key] = initial![key]) === undefined) delete next[key]
  commit(next)
}

/** A failed hydration. With `usesDefaults`, it ends as if there were no record, as in Zustand. */
export type Failure = [cause: unknown, usesDefaults?: boolean]

/**
 * Reads the record into the state, and lets writes through unless they could destroy it. Returns
 * a failure once it is reported; throws only what a listener throws.
 */
export function* load(persistence: Persistence): Steps<Failure | undefined> {
  const { channel, draft, unusable, report } = persistence
  const { name, merge, migrate } = draft.options
  const reading: Reading = {}
  const conflicts: unknown[] = []
  let stored: unknown
  let next: unknown
  let failure: Failure | undefined
  let refused: unknown

  try {
    // A write still under way would land after the read, and be missing from it.
    yield persistence.enqueue(nothing())
    stored = yield* readRecord(draft.options, reading)
    unusable.delete(name)
    // A mounted slice may turn down its part of the record, which the next write would destroy.
    channel.refuse = (cause) => {
      unusable.set(name, reading.raw)
      refused = cause
    }
    const early = persistence.early!
    const { state, initial } = channel
    const replays = isBuiltIn(merge) && stored !== undefined
    reading.code = 'corrupt'
    if (replays && initial != null && hasFields(initial) !== hasFields(stored)) {
      throw Error('wrong shape')
    }
    reading.code = 'merge'
    next = merge(stored, replays && early[0] ? early[0].previous : state)
    if (replays) next = replayEarly(channel, early, next, stored, conflicts)
  } catch (cause) {
    failure = [cause, reading.outdated && !migrate && reading.code !== 'merge']
  }

  const { code, key, raw, outdated } = reading
  const changed = persistence.early!.some(isSaved)
  const moved = stored !== undefined && key !== name
  // A record that this app could not see, or is too old for, must stay where it is.
  if (code !== 'read' && code !== 'newer') {
    persistence.early = undefined
    if (failure) unusable.set(name, raw)
  }
  if (failure) {
    report(code!, failure[0], name)
    if (changed) persistence.save()
    if (failure[1]) persistence.commit(merge(undefined, channel.state))
    return failure
  }

  persistence.commit(next)
  // Or it would keep the record's text alive.
  channel.refuse = undefined
  if (refused) report('corrupt', refused, name)
  if (conflicts.length) report('conflict', conflicts)
  if (moved || outdated) {
    Object.assign(persistence.draft, { dirty: true, movedFrom: moved && key })
    yield persistence.save()
  } else if (changed) persistence.save()
}
