import { isObject } from '@stapel/core/internal'
import { shownAction } from '../connection/send-entry.js'
import { parseJSON } from '../wire/bad-message.js'
import { decode, reviverOf } from '../wire/decode.js'
import type { Lifted } from '../wire/protocol.js'
import { isShownAs } from './recall.js'
import type { Session } from '../connection/session.js'
import { rowsOf, type ListedEntry } from './timeline.js'

/**
 * The remembered id of the entry that the monitor calls `id`, given the history that came with the
 * message. A monitor that lost its list, as when the extension's worker restarts, counts from 1
 * again, and so lists the end of the remembered history under other ids.
 */
export function rememberedId({ timeline, monitor }: Session, id: unknown, text: unknown): unknown {
  const lifted: unknown = typeof text === 'string' ? parseJSON(text) : undefined
  if (!isObject(lifted) || lifted.nextActionId === timeline.nextId) return id
  const history = decode(lifted, reviverOf(monitor.settings)) as Partial<Lifted>
  const { stagedActionIds, actionsById, computedStates } = history
  if (!Array.isArray(stagedActionIds)) return id

  const ids = stagedActionIds.slice(1)
  const entries = rowsOf(timeline)
  const lists = (candidates: (ListedEntry | undefined)[]): boolean =>
    ids.every((shown, index) => {
      const entry = candidates[index]
      return (
        entry &&
        shownAction(monitor.settings, entry.row).type === actionsById?.[shown]?.action?.type &&
        isShownAs(monitor, entry.state, computedStates?.[index + 1]?.state)
      )
    })
  // The monitor may only be behind, with the last entries still on their way to it.
  if (lists(ids.map((shown) => entries.find(({ row }) => row.id === shown)))) return id
  const end = entries.slice(-ids.length)
  return lists(end) ? (end[ids.indexOf(id as number)]?.row.id ?? id) : id
}
