import type { StateCreator } from '@stapel/core'
import {
  checkConfig,
  DEV,
  onOwnerChange,
  whenCreated,
  withHooks,
  type Config,
  type Mutators,
} from '@stapel/core/internal'
import { checkOptions } from './checks.js'
import { createHistory } from './history.js'
import { createRecorder } from './recorder.js'
import { createTimeline } from './timeline.js'
import type { Mutator, UndoableOptions } from './types.js'

/**
 * Adds undo and redo, as `store.history`. Hydration, time travel and other tabs' changes are not
 * recorded, and an undo leaves them in place.
 *
 * @example
 * const useDoc = create(undoable(() => ({ text: '' }), { groupMs: 500 }))
 * useDoc.history.undo()
 */
export function undoable<T, Outer extends Mutators = [], Inner extends Mutators = []>(
  config: StateCreator<T, [...Outer, Mutator], Inner>,
  options?: UndoableOptions<T>,
): StateCreator<T, Outer, [Mutator, ...Inner]>
export function undoable<T>(config: Config<T>, options?: UndoableOptions<T>): Config<T> {
  const { limit = 100, groupMs = 0, partialize = (state: T): unknown => state } = options ?? {}
  if (DEV) checkConfig('undoable', config)

  return withHooks(config, (_store, channel, set) => {
    const timeline = createTimeline(limit, groupMs)
    const { history, announce } = createHistory(channel, set, timeline)
    onOwnerChange(channel, history.clear)
    // By then other middleware has named the store.
    if (DEV) whenCreated(channel, () => checkOptions(options, channel.name))
    return { onCommit: createRecorder(channel, timeline, partialize, announce), api: { history } }
  })
}
