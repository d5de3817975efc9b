import { createStore } from '@stapel/core'
import {
  DEV,
  flushBatch,
  markPlain,
  withContext,
  type Channel,
  type LooseSet,
} from '@stapel/core/internal'
import { checkGroup } from './checks.js'
import { equal } from './equal.js'
import { rebase } from './rebase.js'
import type { Step, Timeline } from './timeline.js'
import type { HistoryApi, HistoryStatus } from './types.js'

const undoStep = (state: unknown, step: Step): unknown =>
  step.reduceRight((next, { before, after }) => rebase(next, after, before), state)

const redoStep = (state: unknown, step: Step): unknown =>
  step.reduce((next, { before, after }) => rebase(next, before, after), state)

/** Keeps one step open until `change` returns or, if it is async, settles. */
function group<R>(timeline: Timeline, change: () => R): R {
  const end = timeline.open()
  let result: R | undefined
  try {
    result = change()
    return result instanceof Promise ? (result.finally(end) as R) : result
  } finally {
    if (!(result instanceof Promise)) end()
  }
}

/** `store.history`, and the function that brings its status up to date. */
export function createHistory<T>(
  channel: Channel<T>,
  set: LooseSet,
  timeline: Timeline,
): { history: HistoryApi; announce: () => void } {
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

  const move = (source: Step[], target: Step[], action: string, apply: typeof undoStep): void => {
    flushBatch(channel)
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
      flushBatch(channel)
      past.length = future.length = 0
      timeline.close()
      announce()
    },
    group(change) {
      if (DEV) checkGroup(change, channel.name)
      return group(timeline, change)
    },
  }
  return { history, announce }
}
