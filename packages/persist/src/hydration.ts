import { withContext } from '@stapel/core/internal'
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
export function forgetStored(persistence: Persistence): void {
  const { channel, commit } = persistence
  const { options } = persistence.draft
  const { state, initial } = channel as { state: Fields; initial?: Fields }
  const part = persistedPart(options, state)
  if (!hasFields(part)) return commit(initial)
  const next = { ...state }
  for (const key in part) {
    // Only a custom merge knows where such a key goes.
    if (!(key in next) && !isBuiltIn(options.merge)) return commit(initial)
    if ((next[key] = initial![key]) === undefined) delete next[key]
  }
  commit(next)
}

/** A failed hydration. With `usesDefaults`, it ends as if there were no record, as in Zustand. */
export type Failure = [cause: unknown, usesDefaults?: boolean]

/**
 * Reads the record into the state, and lets writes through unless they could destroy it. Returns
 * a failure once it is reported; throws only what a listener throws.
 */
export function* load(persistence: Persistence): Steps<Failure | undefined> {
  const { channel, unusable, report } = persistence
  const { options } = persistence.draft
  const { name, merge, migrate } = options
  const reading: Reading = {}
  const conflicts: unknown[] = []
  let next: unknown
  let failure: Failure | undefined
  let refused: unknown
  // A mounted slice may turn down its part of the record, which the next write would destroy.
  const refuse = (cause: Error): void => {
    unusable.set(name, reading.raw)
    refused = cause
  }

  try {
    // A write still under way would land after the read, and be missing from it.
    yield persistence.enqueue(nothing())
    const stored = yield* readRecord(options, reading)
    unusable.delete(name)
    const early = persistence.early!
    const { state, initial } = channel
    const replays = isBuiltIn(merge) && stored !== undefined
    reading.code = 'corrupt'
    // `partialize` may give the record another shape than the state has.
    const differs = (shape: unknown): boolean => hasFields(shape) !== hasFields(stored)
    if (
      replays &&
      initial != null &&
      differs(initial) &&
      differs(persistedPart(options, initial))
    ) {
      throw Error('wrong shape')
    }
    reading.code = 'merge'
    next =
      replays && early[0]
        ? withContext(channel, { refuse }, () =>
            replayEarly(channel, early, merge(stored, early[0]!.previous), stored, conflicts),
          )
        : merge(stored, state)
  } catch (cause) {
    failure = [cause, reading.outdated && !migrate]
  }

  const changed = persistence.early!.some(isSaved)
  // A record that this app could not see, or is too old for, must stay where it is.
  if (reading.code !== 'read' && reading.code !== 'newer') {
    persistence.early = undefined
    if (failure) unusable.set(name, reading.raw)
  }
  if (failure) {
    report(reading.code!, failure[0])
    if (changed) persistence.save()
    if (failure[1]) persistence.commit(merge(undefined, channel.state))
    return failure
  }

  try {
    withContext(channel, { refuse }, () => persistence.commit(next))
  } finally {
    // Also if a listener throws: the state is in place by then.
    if (refused) report('corrupt', refused)
    if (conflicts.length) report('conflict', conflicts)
    if (reading.movedFrom || reading.outdated) {
      persistence.draft.dirty = true
      persistence.draft.movedFrom = reading.movedFrom
      yield persistence.save()
    } else if (changed) persistence.save()
  }
}
