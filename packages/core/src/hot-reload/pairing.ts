// Development only. Which store of a module's last run a new store is the successor of.
import { channelOf, type Channel } from '../store/channel.js'
import type { StoreApi } from '../types.js'

type Store = StoreApi<unknown>

/** The stores of the last run. */
export interface Predecessors {
  /** Those that have no successor yet, in the order of the file. */
  waiting: Store[]
  /** The others, each with how alike its successor is. */
  taken: Map<Store, number>
}

// A name outweighs any keys, while having none only settles a tie.
const SAME_NAME = 2
const BOTH_UNNAMED = 0.001

const keysIn = ({ initial }: Channel): string[] => Object.keys(initial ?? {})

/** The part of all their keys that both states have, from 0 to 1. */
function shareOfKeys(a: Channel, b: Channel): number {
  const listed = [...keysIn(a), ...keysIn(b)]
  const { size } = new Set(listed)
  return size ? (listed.length - size) / size : 1
}

/** Whether the states differ only by keys that were added, or only by keys that were removed. */
export function keysNest(a: Channel, b: Channel): boolean {
  const hasAll = (keys: string[], of: string[]): boolean => of.every((key) => keys.includes(key))
  return shareOfKeys(a, b) > 0 && (hasAll(keysIn(a), keysIn(b)) || hasAll(keysIn(b), keysIn(a)))
}

/** How likely it is that an edit made `fresh` out of `old`. Zero if they are unrelated. */
export function likeness(old: Channel, fresh: Channel): number {
  const share = shareOfKeys(old, fresh)
  if (old.name !== fresh.name) {
    // Middleware that an edit adds or removes may bring or take the name.
    return [old.name, fresh.name].includes(undefined) && keysNest(old, fresh) ? share : 0
  }
  if (old.name !== undefined) return SAME_NAME + share
  return share || !keysIn(old).length || !keysIn(fresh).length ? share + BOTH_UNNAMED : 0
}

/**
 * Takes the store that is most like `fresh`, and of several the first. Stores arrive one at a time,
 * so one that an edit wrote higher up may have taken it already, and then the better match has it too.
 */
export function takePredecessor(
  { waiting, taken }: Predecessors,
  fresh: Channel,
): Store | undefined {
  let found: Store | undefined
  let best = 0
  for (const store of [...waiting, ...taken.keys()]) {
    const score = likeness(channelOf(store), fresh)
    if (score > Math.max(best, taken.get(store) ?? 0)) [found, best] = [store, score]
  }
  if (!found) return undefined
  if (!taken.has(found)) waiting.splice(waiting.indexOf(found), 1)
  taken.set(found, best)
  return found
}
