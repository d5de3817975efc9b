import type { CommitOrigin } from '@stapel/core'
import { isObject, isPlainObject, stagesOf, type Channel } from '@stapel/core/internal'
import { isStored } from '../mount/root.js'
import type { Task } from '../types.js'

type State = Partial<Task<unknown>>

/** One change that a task makes to its own state. */
export type Progress = State & Pick<Task<unknown>, 'status'>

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

/** While a run is under way the task is pending, unless the program itself says otherwise. */
const whileRunning = (incoming: State, origin: CommitOrigin): State =>
  origin === 'program' || incoming.status === 'pending'
    ? incoming
    : { ...incoming, status: 'pending', error: undefined }

/** With no run under way the task is not pending, and has no failure that another page saw. */
function atRest(current: State | undefined, incoming: State, origin: CommitOrigin): State {
  const { status, error } = incoming
  const failedHere = current?.status === 'error' && Object.is(error, current.error)
  const failedElsewhere = status === 'error' && !failedHere && (isStored(origin) || isHusk(error))
  if (status === 'pending' || failedElsewhere)
    return { ...incoming, status: 'idle', error: undefined }
  // Tabs are merged by key, so an error can arrive without its status.
  const isStray = isStored(origin) && status !== 'error' && error !== undefined
  return isStray ? { ...incoming, error: undefined } : incoming
}

/** Corrects state that reaches a task from elsewhere, that is, any but its `own` reports. */
export function keepStatusTrue(
  channel: Channel,
  own: WeakSet<object>,
  isRunning: () => boolean,
): void {
  const stages = stagesOf(channel)
  stages.admit.push((transition) => {
    const { previous, value, origin } = transition
    // Time travel shows the past as it was.
    if (!isObject(value) || value === previous || own.has(value) || origin === 'time-travel') return
    transition.value = isRunning()
      ? whileRunning(value, origin)
      : atRest(previous as State, value, origin)
  })
  // First, because it may copy the state, and a copy would lack what other stages put on it.
  stages.finish.unshift((transition) => {
    if (isPlainObject(transition.next)) transition.next = withSafeError(transition.next)
  })
}
