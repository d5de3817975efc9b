import { createStore, type StateCreator } from '@stapel/core'
import {
  channelOf,
  checkConfig,
  markPlain,
  DEV,
  rootChannelOf,
  withContext,
  type Config,
  type Mutators,
} from '@stapel/core/internal'
import { chainsOf, type Chain } from './chains.js'
import { checkGroup, checkOptions, warnOfShape } from './checks.js'
import { equal } from './equal.js'
import { rebase } from './rebase.js'
import { createTimeline, type Step } from './timeline.js'
import type { HistoryApi, HistoryStatus, Mutator, UndoableOptions } from './types.js'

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
export function undoable<T>(config: Config<T>, options?: UndoableOptions<T>): Config<T> {
  const { limit = 100, groupMs = 0, partialize = (state: T): unknown => state } = options ?? {}
  if (DEV) checkConfig('undoable', config)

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

    const chains = chainsOf(rootChannelOf(api))
    let lastChain: Chain | undefined
    let warned = false

    channel.observers.add(({ state, previous, origin }) => {
      // What a subscriber derives from a change goes with that change. As a step of its own, it
      // would be derived again after each undo, which would never get past it.
      const chain = chains.current ?? { origin }
      // What a config function sets is not the user's doing.
      if (origin !== 'program' || chain.origin !== 'program' || !channel.config)
        return timeline.interrupt()
      const edit = { before: partialize(previous), after: partialize(state) }
      if (DEV) warned ||= warnOfShape(state, edit.after, channel.name)
      if (equal(edit.before, edit.after)) return
      timeline.record(edit, chain === lastChain)
      lastChain = chain
      announce()
    })

    const move = (source: Step[], target: Step[], action: string, apply: typeof undoStep): void => {
      chains.flush()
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

    const history: HistoryApi = {
      ...status,
      canUndo,
      canRedo,
      undo: () => move(past, future, 'history/undo', undoStep),
      redo: () => move(future, past, 'history/redo', redoStep),
      clear() {
        chains.flush()
        past.length = future.length = 0
        timeline.close()
        announce()
      },
      group<R>(change: () => R) {
        if (DEV) checkGroup(change, channel.name)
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
    if (DEV) checkOptions(options, channel.name)
    return state
  }
}
