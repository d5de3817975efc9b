import { markPlain, withContext, type Channel, type LooseSet } from '@stapel/core/internal'
import type { Settings } from '../types.js'

/** A store on a connection. */
export interface Member {
  api: object
  channel: Channel
  set: LooseSet
  settings: Settings
  /** What Reset returns to. */
  initial: unknown
  /** As of the last commit. Inside a batch, the store itself is further ahead. */
  state: unknown
}

/** The states of a connection's stores at one moment. */
export type Snapshot = Map<Member, unknown>

/** A snapshot as the monitor lays it out: one store's state, or a group's states by key. */
export function layOut(snapshot: Snapshot): unknown {
  const states = [...snapshot].map(([{ settings }, state]) => [settings.store, state] as const)
  return states[0] && states[0][0] === undefined ? states[0][1] : Object.fromEntries(states)
}

/** Puts a store in `state` as time travel, which is neither saved nor undoable. */
export function travelTo({ channel, set }: Member, state: unknown, action: string): void {
  if (Object.is(channel.state, state)) return
  withContext(channel, { origin: 'time-travel', action }, () =>
    set(typeof state === 'function' ? markPlain(() => state) : state, true),
  )
}
