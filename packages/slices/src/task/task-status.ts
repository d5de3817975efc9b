import type { CommitOrigin } from '@stapel/core'
import { isObject, isPlainObject, type Channel } from '@stapel/core/internal'
import { currentOrigin, isStored } from '../mount/root.js'
import type { Task } from '../types.js'

type State = Partial<Task<unknown>>

/** One change that a task makes to its own state. */
export type Step = State & Pick<Task<unknown>, 'status'>

/** What JSON makes of an Error. */
const isHusk = (error: unknown): boolean => isPlainObject(error) && !Object.keys(error).length

/** An HTTP client's error holds its request: cycles that would stop the save, and credentials. */
function toJSON(this: State): State {
  const { error } = this
  return { ...this, error: error instanceof Error ? String(error) : undefined }
}

/** `state` with that `toJSON` for as long as it has failed. */
function withSafeError(state: State & { toJSON?: unknown }): State {
  const failed = state.status === 'error'
  if (failed === (state.toJSON === toJSON)) return state
  const { toJSON: _, ...rest } = state
  // A persist right around the task spreads its state, so an error with contents needs more.
  const enumerable = isObject(state.error) && Object.keys(state.error).length > 0
  return failed ? Object.defineProperty(rest, 'toJSON', { value: toJSON, enumerable }) : rest
}

/**
 * Corrects state that reaches a task from elsewhere: it is pending only while a run is under way
 * here, and a failure does not outlive the page that saw it.
 */
export function keepStatusTrue(
  channel: Channel,
  steps: WeakSet<object>,
  isRunning: (origin: CommitOrigin) => boolean,
): void {
  const correct = (current: State | undefined, incoming: State): State => {
    const origin = currentOrigin(channel)
    // Time travel shows the past as it was.
    if (origin === 'time-travel') return incoming
    const { status, error } = incoming
    if (isRunning(origin)) {
      // Persist puts the defaults back when it is pointed at another user's record.
      const isReset =
        origin === 'program' || (origin === 'hydration' && incoming === channel.initial)
      const stands = isReset || status === 'pending'
      return stands ? incoming : { ...incoming, status: 'pending', error: undefined }
    }
    const failedHere = current?.status === 'error' && Object.is(error, current.error)
    const failedElsewhere = status === 'error' && !failedHere && (isStored(origin) || isHusk(error))
    if (status === 'pending' || failedElsewhere)
      return { ...incoming, status: 'idle', error: undefined }
    // Tabs are merged by key, so an error can arrive without its status.
    const isStray = isStored(origin) && status !== 'error' && error !== undefined
    return isStray ? { ...incoming, error: undefined } : incoming
  }

  const { merge } = channel
  channel.merge = (state, value, replace, update) => {
    const foreign = isObject(value) && value !== state && !steps.has(value)
    const next = merge(state, foreign ? correct(state as State, value) : value, replace, update)
    return next !== state && isPlainObject(next) ? withSafeError(next) : next
  }
}
