// Skip, reorder and sweep: changes to the history, each followed by a replay.
import { BadMessage } from '../wire/bad-message.js'
import { replayFrom, type OnError } from './replay.js'
import { rowsOf, type Entry, type Timeline } from './timeline.js'

function indexOf({ entries }: Timeline, id: unknown): number {
  const index = entries.findIndex(({ row }) => row && row.id === id)
  if (index < 0)
    throw new BadMessage(`There is no remembered entry ${id}. A larger maxAge keeps more.`)
  return index
}

export function toggle(timeline: Timeline, id: unknown, onError: OnError): void {
  const index = indexOf(timeline, id)
  const row = timeline.entries[index]!.row!
  row.skipped = !row.skipped
  replayFrom(timeline, index, onError)
}

/** Skips or restores the entries with ids from `start` up to, but not including, `end`. */
export function setActive(
  timeline: Timeline,
  { start, end, active }: Record<string, unknown>,
  onError: OnError,
): void {
  if (typeof start !== 'number' || typeof end !== 'number')
    throw new BadMessage('It names no range.')
  if (typeof active !== 'boolean')
    throw new BadMessage('It does not say whether to skip the range.')
  const range = rowsOf(timeline).filter(({ row }) => row.id >= start && row.id < end)
  for (const { row } of range) row.skipped = !active
  if (range[0]) replayFrom(timeline, timeline.entries.indexOf(range[0]), onError)
}

export function reorder(
  timeline: Timeline,
  { actionId, beforeActionId }: Record<string, unknown>,
  onError: OnError,
): void {
  const { entries } = timeline
  const from = indexOf(timeline, actionId)
  if (typeof beforeActionId !== 'number')
    throw new BadMessage('It names no place to move the entry to.')
  // Nothing goes before `@@INIT`, and an id that is not in the list stands for its end.
  const target = beforeActionId && entries.findIndex(({ row }) => row?.id === beforeActionId)
  const to = target < 0 ? entries.length - 1 : target > from ? target - 1 : target
  if (to === from) return
  entries.splice(to, 0, ...entries.splice(from, 1))
  replayFrom(timeline, Math.min(from, to), onError)
}

export function sweep(timeline: Timeline): void {
  const kept = ({ row }: Entry): boolean => !row?.skipped
  const rows = rowsOf(timeline)
  timeline.cursor &&= rows.slice(0, timeline.cursor).filter(kept).length
  timeline.listed = rows.filter(kept).length
  timeline.entries = timeline.entries.filter(kept)
}
