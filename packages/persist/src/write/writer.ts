// The writer's state machine, one for each record that a store saves to:
//
//   saved ──change──▶ waiting ──write starts──▶ writing ──▶ saved, or failed
//
// A change in any phase leads to `waiting`, and so does a flush.
import type { Persistence } from '../lifecycle/persistence.js'
import type { Fields } from '../objects.js'
import { layerOf } from '../storages/layer.js'
import type { Layer, Outlet, Start, Write } from '../storages/types.js'
import type { Options, PersistError, PersistErrorCode } from '../types.js'

export type Timer = ReturnType<typeof setTimeout>

/** What `partialize` has returned, and whether that has the values of the last write. */
export interface Taken {
  state: unknown
  isSame: boolean
}

/** What the next write has to do besides writing. Taken, and so cleared, as that write starts. */
export interface Request extends Partial<Pick<Write, 'recheck' | 'insist'>> {
  /** It may only answer an earlier failure, so its own is not reported. */
  silent?: boolean
  /** The app has asked for it, and hears of a failure even if it is the same as the last. */
  isFlush?: boolean
  /** Present if the part to save has just been worked out. */
  taken?: Taken
}

/** It outlives a switch of record for as long as it has work, so no write goes to the wrong one. */
export interface Writer {
  persistence: Persistence
  options: Options
  layer: Layer
  /** Tells `onError` of a failure, under the name of this record. */
  report(code: PersistErrorCode, cause: unknown): PersistError
  /** The name, or the key beside it. */
  key: string
  outlet: Outlet
  phase: 'saved' | 'waiting' | 'writing' | 'failed'
  request: Request
  /** The state to save. It stands still while writes are held. */
  state?: unknown
  /** There has been a change. Until then, and after a clear, even a flush writes nothing. */
  dirty?: boolean
  /** What `partialize` returned for the last write, if that was a plain object. */
  part?: Fields
  /** A saved key was set and its write skipped on memory alone, so a flush has to make it. */
  isUnconfirmed?: boolean
  /** Why the last write failed. It stays until one succeeds. */
  error?: PersistError
  /** How many writes have failed in quick succession, and when the last did. */
  streak?: { length: number; at: number }
  /** What is known of the record: it was `read`, it is `unread`, or it is `locked` against any write. */
  record?: 'read' | 'unread' | 'locked'
  /** In this tick, it has created its record from a state that came from another. */
  isTentative?: boolean
  /** Why hydration left the record under the name alone, if it did. */
  spared?: PersistErrorCode
  /** What is under `key` could not be read, so it is read again for a backup before it is overwritten. */
  isBlind?: boolean
  /** The record to copy to a backup before it is overwritten. */
  unusable?: unknown
  /** That copy has failed, which need not be reported again at each retry of the write. */
  lacksCopy?: boolean
  /** The previous name that the record was found under, to remove once it is safe under this one. */
  movedFrom?: string
  /** The timers of a write that is put off. */
  timers?: { pause: Timer; deadline: Timer | undefined }
  /** Ends when all the work that is queued has. Never rejects. */
  tail?: Promise<void>
  /** A write is in the queue and has not started. */
  queued?: boolean
  /** How many jobs have started, and the number of the latest to have ended. */
  started: number
  ended: number
}

export function createWriter(persistence: Persistence): Writer | undefined {
  const { options } = persistence
  if (!options.storage) return undefined
  const layer = layerOf(options.storage)
  const key = options.name
  const outlet = layer.open(key)
  return {
    persistence,
    options,
    layer,
    key,
    outlet,
    report: (code, cause) => persistence.report(code, cause, key),
    phase: 'saved',
    request: {},
    started: 0,
    ended: 0,
  }
}

/** Points `writer` at `key`, and has it forget its earlier writes. */
export function aim(writer: Writer, key: string, start?: Start<unknown>): void {
  writer.key = key
  writer.outlet = writer.layer.open(key, start)
  writer.part = writer.lacksCopy = undefined
}

export const isSameRecord = (a: Writer | undefined, b: Writer | undefined): boolean =>
  a?.options.name === b?.options.name && a?.layer.identity === b?.layer.identity

/** Notes that there is something to write. Asking for the write is up to the caller. */
export function markWaiting(writer: Writer, request?: Request): void {
  Object.assign(writer.request, request)
  writer.phase = 'waiting'
  writer.dirty = true
}
