import type { StateCreator } from '@stapel/core'
import {
  checkConfig,
  DEV,
  isScratch,
  onOwnerChange,
  whenCreated,
  withHooks,
  type Config,
  type Mutators,
} from '@stapel/core/internal'
import { checkOptions } from './checks.js'
import { createForeignLog } from './foreign-log.js'
import { createHistory } from './history.js'
import { handOverSteps } from './hot-reload.js'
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
export function undoable(
  config: Config<unknown>,
  options?: UndoableOptions<unknown>,
): Config<unknown> {
  const { limit = 100, groupMs = 0, maxGroupMs = Infinity, partialize } = options ?? {}
  const pick = partialize ?? ((state: unknown): unknown => state)
  if (DEV) checkConfig('undoable', config)

  return withHooks(config, (_store, channel, set) => {
    const timeline = createTimeline({ limit, groupMs, maxGroupMs })
    const records = { timeline, foreign: createForeignLog(), pick }
    const { history, announce } = createHistory(channel, set, records)
    onOwnerChange(channel, history.clear)
    if (DEV) handOverSteps(channel, records, announce)
    // By then other middleware has named the store.
    if (DEV && !isScratch(channel)) whenCreated(channel, () => checkOptions(options, channel.name))
    return { onCommit: createRecorder(channel, records, announce), api: { history } }
  })
}
