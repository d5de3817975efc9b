import { isCollection, nextState } from '@stapel/core/internal'
import { isAlike } from '../codec.js'
import { Refusal } from '../errors.js'
import { attempt, hasFields, savedPart } from '../objects.js'
import type { Writer } from '../write/writer.js'
import { isBuiltIn } from './default-merge.js'
import { replayEarly, type EarlyChange } from './early.js'

/** Throws if a built-in merge would put keys in a state that has none, or the reverse. */
export function checkShape({ options, persistence }: Writer, stored: unknown): void {
  const { initial } = persistence.channel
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
  /** The same without the early changes. */
  base: unknown
  /** What became of the early changes that were dropped. */
  conflicts: unknown[]
}

/** Combines `stored` with the live state. Commits nothing. */
export function mergeStored(
  { options, persistence }: Writer,
  stored: unknown,
  { state, early }: Live,
): Merged {
  const { merge } = options
  const conflicts: unknown[] = []
  const before = early[0]?.previous
  // A custom merge has the last word, unless the record holds nothing that the state did not.
  const replays = (): unknown =>
    isBuiltIn(merge) || attempt(() => isAlike(stored, savedPart(options, before)))
  if (early[0] && stored !== undefined && replays()) {
    // Through the stages, which give the updaters whole slices and the getters of `computed`.
    const base = nextState(persistence.channel, before, merge(stored, before), true)
    const next = replayEarly(persistence.channel, early, base, stored, conflicts)
    return { next, base, conflicts }
  }
  const next = merge(stored, state)
  const unchanged = hasFields(stored) ? { ...(before as object), ...stored } : (stored ?? before)
  return { next, base: early[0] ? unchanged : next, conflicts }
}
