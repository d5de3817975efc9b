// Skip, reorder and sweep: changes to the history, and the replay that follows them.
import { hasOwn, isPlainObject, rerun } from '@stapel/core/internal'
import type { Member, Snapshot } from '../connection/member.js'
import { resembles } from '../wire/resembles.js'
import { rowsOf, type Step, type Timeline } from './timeline.js'

type OnError = (step: Step, error: unknown) => void

/** `state` with what changed from `before` to `after`. */
function patch(state: unknown, before: unknown, after: unknown): unknown {
  // By value, since imported states share nothing with each other.
  if (resembles(before, after)) return state
  if (!isPlainObject(state) || !isPlainObject(before) || !isPlainObject(after)) return after
  const kept = Object.entries(state).filter(([key]) => hasOwn(after, key) || !hasOwn(before, key))
  const changed = Object.keys(after)
    .filter((key) => !hasOwn(before, key) || !resembles(before[key], after[key]))
    .map((key) => [key, patch(state[key], before[key], after[key])])
  return Object.fromEntries([...kept, ...changed])
}

function replayStep(from: Snapshot, { before, after, cause }: Step): Snapshot {
  const replayed = (member: Member): unknown => {
    const state = from.get(member)
    // The same start has the same end, even if the updater reads a clock or makes an id.
    if (!from.has(member) || Object.is(state, before.get(member))) return after.get(member)
    if (!cause) return patch(state, before.get(member), after.get(member))
    return cause.member === member ? rerun(member.channel, state, cause.change) : state
  }
  return new Map([...after.keys()].map((member) => [member, replayed(member)]))
}

function replayFrom({ steps, base }: Timeline, start: number, onError: OnError): void {
  let state = steps[start - 1]?.state ?? base
  for (const step of steps.slice(start)) {
    try {
      if (!step.row?.skipped) state = replayStep(state, step)
    } catch (error) {
      onError(step, error)
    }
    step.state = state
  }
}

function indexOf({ steps }: Timeline, id: unknown): number {
  const index = steps.findIndex(({ row }) => row && row.id === id)
  if (index < 0) throw Error(`There is no remembered entry ${id}. A larger maxAge keeps more.`)
  return index
}

export function toggle(timeline: Timeline, id: unknown, onError: OnError): void {
  const index = indexOf(timeline, id)
  const row = timeline.steps[index]!.row!
  row.skipped = !row.skipped
  replayFrom(timeline, index, onError)
}

/** Skips or restores the entries with ids from `start` up to, but not including, `end`. */
export function setActive(
  timeline: Timeline,
  { start, end, active }: Record<string, unknown>,
  onError: OnError,
): void {
  if (typeof start !== 'number' || typeof end !== 'number') throw Error('It names no range.')
  if (typeof active !== 'boolean') throw Error('It does not say whether to skip the range.')
  const range = rowsOf(timeline).filter(({ row }) => row.id >= start && row.id < end)
  for (const { row } of range) row.skipped = !active
  if (range[0]) replayFrom(timeline, timeline.steps.indexOf(range[0]), onError)
}

export function reorder(
  timeline: Timeline,
  { actionId, beforeActionId }: Record<string, unknown>,
  onError: OnError,
): void {
  const { steps } = timeline
  const from = indexOf(timeline, actionId)
  if (typeof beforeActionId !== 'number') throw Error('It names no place to move the entry to.')
  // Nothing goes before `@@INIT`, and an id that is not in the list stands for its end.
  const target = beforeActionId && steps.findIndex(({ row }) => row?.id === beforeActionId)
  const to = target < 0 ? steps.length - 1 : target > from ? target - 1 : target
  if (to === from) return
  steps.splice(to, 0, ...steps.splice(from, 1))
  replayFrom(timeline, Math.min(from, to), onError)
}

export function sweep(timeline: Timeline): void {
  const kept = ({ row }: Step): boolean => !row?.skipped
  const rows = rowsOf(timeline)
  timeline.cursor &&= rows.slice(0, timeline.cursor).filter(kept).length
  timeline.listed = rows.filter(kept).length
  timeline.steps = timeline.steps.filter(kept)
}
