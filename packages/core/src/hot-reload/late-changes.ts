// Development only. An action that is in flight at an edit still has the old store's `set`.
import type { Channel } from '../store/channel.js'
import type { FullCommit } from '../store/commit.js'
import { markPlain } from '../store/plain-updater.js'
import { mergeThreeWay } from '../structure/merge-three-way.js'
import type { LooseSet, StoreApi } from '../types.js'

/** What listeners and callbacks set is left out, since those of the new store do the same. */
const isOwnAction = ({ origin, cause, meta }: FullCommit<unknown>): boolean =>
  origin === 'program' && !cause && !meta?.automatic && !meta?.quiet

/**
 * Has what the app goes on to set in `old` reach `successor`. The difference is merged in and the
 * update is not run again, so no old code comes along. A value that the successor has changed stays,
 * which keeps a timer that the old module left running from doubling the new one's work.
 */
export function passOnLateChanges(old: Channel, successor: StoreApi<unknown>): void {
  const { slots } = old
  // The old store is still saving, and must not save this change as well. Later its gate is closed.
  old.gate ??= {
    publish: (commit) => (isOwnAction(commit) ? slots.passOn!(commit) : old.publish(commit)),
    flush() {},
  }
  slots.passOn = (commit) => {
    if (!isOwnAction(commit)) return
    const { previous, state, action } = commit
    const update = (current: unknown): unknown => mergeThreeWay(previous, current, state)
    ;(successor.setState as LooseSet)(markPlain(update), true, action)
  }
}
