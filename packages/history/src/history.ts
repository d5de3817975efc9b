import { createStore } from '@stapel/core'
import {
  DEV,
  equal,
  flushBatch,
  markPlain,
  withContext,
  type Channel,
  type LooseSet,
} from '@stapel/core/internal'
import { checkChange, warnOfAsyncIgnore } from './checks.js'
import type { ForeignLog } from './foreign-log.js'
import { takeBack, viewOf, type Pick } from './take-back.js'
import type { Step, Timeline } from './timeline.js'
import type { HistoryApi, HistoryStatus } from './types.js'

/** What `undoable` knows of one store. */
export interface Records {
  timeline: Timeline
  foreign: ForeignLog
  pick: Pick
}

/** The updater that takes `step` back, and the step that takes that back in turn. */
function reverse(
  state: unknown,
  step: Step,
  { foreign, pick }: Records,
): { update: (state: unknown) => unknown; inverse: Step } {
  const edits = step.map((edit) => ({ edit, since: foreign.since(edit.foreignCount) }))
  const apply = (start: unknown): unknown =>
    edits.reduceRight((next, { edit, since }) => takeBack(next, edit, since, pick), start)
  const next = apply(state)
  return {
    // DevTools and tab sync may run it again on another state.
    update: markPlain((current: unknown) => (current === state ? next : apply(current))),
    inverse: [{ before: viewOf(state, pick), after: pick(next), foreignCount: foreign.count }],
  }
}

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
export function createHistory(
  channel: Channel,
  set: LooseSet,
  records: Records,
): { history: HistoryApi; announce: () => void } {
  const { timeline } = records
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

  const move = (source: Step[], target: Step[], action: string): void => {
    flushBatch(channel)
    if (!source.length) return
    const { update, inverse } = reverse(channel.state, source[source.length - 1]!, records)
    source.pop()
    target.push(inverse)
    timeline.close()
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
    undo: () => move(past, future, 'history/undo'),
    redo: () => move(future, past, 'history/redo'),
    clear() {
      flushBatch(channel)
      past.length = future.length = 0
      records.foreign.clear()
      timeline.close()
      announce()
    },
    group(change) {
      if (DEV) checkChange('group', change, channel.name)
      return group(timeline, change)
    },
    ignore(change) {
      if (DEV) checkChange('ignore', change, channel.name)
      const result = withContext(channel, { automatic: true }, change)
      if (DEV) warnOfAsyncIgnore(result, channel.name)
      return result
    },
  }
  return { history, announce }
}
