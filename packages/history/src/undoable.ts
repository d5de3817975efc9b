import { createStore, type StateCreator } from '@stapel/core'
import {
  channelOf,
  checkConfig,
  markPlain,
  maybeDev,
  storeLabel,
  withContext,
  type Config,
  type Mutators,
} from '@stapel/core/internal'
import { equal } from './equal.js'
import { rebase } from './rebase.js'
import { createTimeline, type Step } from './timeline.js'
import type { History, HistoryStatus, Mutator, UndoableOptions } from './types.js'

const undoStep = (state: unknown, step: Step): unknown =>
  step.reduceRight((next, { before, after }) => rebase(next, after, before), state)

const redoStep = (state: unknown, step: Step): unknown =>
  step.reduce((next, { before, after }) => rebase(next, before, after), state)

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
export function undoable<T>(config: Config<T>, options: UndoableOptions<T> = {}): Config<T> {
  const { limit = 100, groupMs = 0, partialize = (state): unknown => state } = options
  if (maybeDev() && process.env.NODE_ENV !== 'production') checkConfig('undoable', config)

  return (set, get, api) => {
    const channel = channelOf(api)
    const timeline = createTimeline(limit, groupMs)
    const { past, future } = timeline
    const canUndo = (): boolean => past.length > 0
    const canRedo = (): boolean => future.length > 0

    const { setState: setStatus, ...status } = createStore<HistoryStatus>(() => ({
      canUndo: false,
      canRedo: false,
    }))
    const announce = (): void => {
      const next = { canUndo: canUndo(), canRedo: canRedo() }
      if (!equal(status.getState(), next)) setStatus(next)
    }

    channel.observers.add(({ state, previous, origin }) => {
      // What a config function or a hydration callback sets during `create` is not the user's doing.
      if (origin !== 'program' || !channel.config) return timeline.interrupt()
      const edit = { before: partialize(previous), after: partialize(state) }
      if (equal(edit.before, edit.after)) return
      timeline.record(edit)
      announce()
    })

    const move = (source: Step[], target: Step[], action: string, apply: typeof undoStep): void => {
      const step = source.pop()
      if (!step) return
      target.push(step)
      timeline.close()
      const update = markPlain((state: T) => apply(state, step) as T)
      try {
        withContext(channel, { origin: 'undo', action }, () => set(update, true))
      } finally {
        announce()
      }
    }

    const history: History = {
      ...status,
      canUndo,
      canRedo,
      undo: () => move(past, future, 'history/undo', undoStep),
      redo: () => move(future, past, 'history/redo', redoStep),
      clear() {
        past.length = future.length = 0
        timeline.close()
        announce()
      },
      group<R>(change: () => R) {
        const end = timeline.open()
        let result: R | undefined
        try {
          result = change()
          return result instanceof Promise ? (result.finally(end) as R) : result
        } finally {
          if (!(result instanceof Promise)) end()
        }
      },
    }
    const state = config(set, get, Object.assign(api, { history }))
    // After the config function, by when other middleware has named the store.
    if (maybeDev() && process.env.NODE_ENV !== 'production')
      checkOptions({ limit, groupMs }, channel.name)
    return state
  }
}

function checkOptions(numbers: Record<string, unknown>, name: string | undefined): void {
  for (const [option, value] of Object.entries(numbers)) {
    if (typeof value === 'number' && value >= 0) continue
    throw new TypeError(
      `[stapel/history] The ${option} option of ${storeLabel(name)} must be a number, 0 or more, but is ${typeof value === 'string' ? `"${value}"` : String(value)}.`,
    )
  }
}
