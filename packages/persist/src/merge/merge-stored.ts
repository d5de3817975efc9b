import { isCollection, nextState, type Channel } from '@stapel/core/internal'
import { isAlike } from '../codec.js'
import { Refusal } from '../errors.js'
import { attempt, hasFields, savedPart } from '../objects.js'
import type { Options } from '../types.js'
import { isBuiltIn } from './default-merge.js'
import { replayEarly, type EarlyChange } from './early.js'

/** Throws if a built-in merge would put keys in a state that has none, or the reverse. */
export function checkShape(options: Options, initial: unknown, stored: unknown): void {
  if (!isBuiltIn(options.merge) || stored === undefined) return
  if (initial == null || isCollection(initial)) return
  const differs = (shape: unknown): boolean => hasFields(shape) !== hasFields(stored)
  // `partialize` may give the record another shape than the state has.
  if (differs(initial) && differs(savedPart(options, initial))) throw new Refusal('wrong shape')
}

/** The live state, and the changes that it has had since the read began. */
export interface Live {
  state: unknown
  early: EarlyChange[]
}

/** The state after a hydration. */
export interface Merged {
  next: unknown
  /** Without the early changes. Absent if there are none. */
  base?: unknown
  /** What became of the early changes that were dropped. */
  conflicts: unknown[]
}

/** Combines `stored` with the live state. Commits nothing. */
export function mergeStored(
  channel: Channel,
  options: Options,
  stored: unknown,
  { state, early }: Live,
): Merged {
  const { merge } = options
  const conflicts: unknown[] = []
  const before = early[0]?.previous
  if (!early[0]) return { next: merge(stored, state), conflicts }
  // A custom merge has the last word, unless the record holds nothing that the state did not.
  const replays = (): unknown =>
    isBuiltIn(merge) || attempt(() => isAlike(stored, savedPart(options, before)))
  if (stored === undefined) return { next: merge(stored, state), base: before, conflicts }
  if (!replays()) {
    const base = hasFields(stored) ? { ...(before as object), ...stored } : stored
    return { next: merge(stored, state), base, conflicts }
  }
  // Through the stages, which give the updaters whole slices and the getters of `computed`.
  const base = nextState(channel, before, merge(stored, before), true)
  return { next: replayEarly(channel, early, base, stored, conflicts), base, conflicts }
}
