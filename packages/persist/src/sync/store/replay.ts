// Running this tab's updaters again, on a snapshot.
import {
  isPlainObject,
  mergeThreeWay,
  rerun,
  withContext,
  type Change,
} from '@stapel/core/internal'
import { isThenable, run } from '../../steps.js'
import { fieldOf } from '../data/snapshot.js'
import type { Delta } from '../protocol/revision.js'
import { completed, isShown, layOver, revive, snapshotState, toPart, type View } from './view.js'

/** A plain update is a result and not a way to one, so it is merged with what `state` has gained. */
function screen(state: unknown, { update, previous, replace }: Change): unknown {
  if (replace || !isPlainObject(update) || !isPlainObject(previous) || !isPlainObject(state)) {
    return mergeThreeWay(previous, update, state)
  }
  const merge = (key: string): unknown => mergeThreeWay(previous[key], update[key], state[key])
  return Object.fromEntries(Object.keys(update).map((key) => [key, merge(key)]))
}

/** A state for `target`, with the unsaved keys of `state`. Nothing is committed. */
export function stateFor(
  view: View,
  target: unknown,
  state: unknown,
  mayShare: (key: string) => boolean = () => true,
): unknown {
  const live = view.link.partOf(view.link.state())
  // A value that the store has changed since it was last looked at is not the one that `shown` has.
  const isLookedAt = (key: string): boolean => Object.is(fieldOf(live, key), view.sources[key])
  const keeps = (key: string): boolean =>
    isShown(view, target, key) && isLookedAt(key) && mayShare(key)
  let revived = run(revive(view, target, keeps))
  if (isThenable(revived)) {
    // There is no waiting for an asynchronous schema here. It sees the result before the store does.
    revived.then(undefined, () => {})
    revived = toPart(view, target, keeps)
  }
  return completed(view.link, state, layOver(view, state, { target, revived, keeps }))
}

/** The change from `before` to `after`, which `changes` made. */
export function deltaOf(view: View, before: unknown, after: unknown, changes: Change[]): Delta {
  if (!changes.some(({ update }) => typeof update === 'function')) return { before, after }
  const { channel } = view.link
  // An updater may change in place what it is given, so that must not be the store's own.
  const isUntouched = (key: string): boolean => fieldOf(before, key) === fieldOf(after, key)
  return {
    before,
    after,
    hasIntent: true,
    rerun(target) {
      const start = stateFor(view, target, changes[0]!.previous, isUntouched)
      const end = withContext(channel, { screen }, () =>
        changes.reduce((state, change) => rerun(channel, state, change), start),
      )
      return snapshotState(view, end, target)
    },
  }
}
