import { layOut, type Snapshot } from '../connection/member.js'
import { shownState, type Monitor } from '../connection/monitor.js'
import { resembles } from '../wire/resembles.js'
import type { Session } from '../connection/session.js'
import { rowsOf } from './timeline.js'

/** An entry of the monitor's list, by its id or by its position. */
export interface Address {
  id?: unknown
  index?: unknown
}

export interface Memory {
  state: Snapshot
  index: number
}

/** Whether `shown` is how the monitor would show `snapshot`. */
export function isShownAs(
  monitor: Monitor,
  snapshot: Snapshot,
  shown: unknown,
  anyInstance?: boolean,
): boolean {
  const { serialize } = monitor.settings
  const real = layOut(snapshot)
  const leeway = { serialize, anyInstance }
  if (resembles(real, shown, leeway)) return true
  const sanitized = shownState(monitor, snapshot)
  return sanitized !== real && resembles(sanitized, shown, leeway)
}

/**
 * The remembered snapshot that the monitor shows as `shown`. The address tells apart states that
 * look alike, but is not trusted alone: the extension renumbers when its worker restarts.
 */
export function recall(session: Session, shown: unknown, address: Address): Memory | undefined {
  const { timeline, monitor } = session
  const { committed, base } = timeline
  const memories = [
    { id: 0, index: 0, state: committed },
    ...(base === committed ? [] : [{ id: -1, index: 0, state: base }]),
    ...rowsOf(timeline).map(({ row, state }, index) => ({ id: row.id, index: index + 1, state })),
  ]
  const hasAddress = (address.id ?? address.index) !== undefined
  const distance = ({ id, index }: (typeof memories)[number]): number =>
    typeof address.id === 'number'
      ? Math.abs(id - address.id)
      : typeof address.index === 'number'
        ? Math.abs(index - address.index)
        : -index

  memories.sort((a, b) => distance(a) - distance(b))
  return (
    memories.find((memory) => isShownAs(monitor, memory.state, shown)) ??
    // A socket, a map view or the like has changed in place since the monitor saw it.
    memories.find(
      (memory) => hasAddress && !distance(memory) && isShownAs(monitor, memory.state, shown, true),
    )
  )
}
