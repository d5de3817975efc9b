import type { StoreApi } from '@stapel/core'
import type { Write } from '@stapel/core/internal'

/** Options of `undoable`. */
export interface UndoableOptions<T> {
  /** How many steps can be undone. Default: 100. */
  limit?: number
  /** The part of the state that undo covers, in the state's own shape. Default: all of it. */
  partialize?: (state: T) => unknown
  /** Joins a change to the step before when it follows within this many milliseconds. Default: 0. */
  groupMs?: number
  /** The longest time, in milliseconds, over which `groupMs` joins changes. Default: no limit. */
  maxGroupMs?: number
}

/** The state of `store.history`. */
export interface HistoryStatus {
  canUndo: boolean
  canRedo: boolean
}

/**
 * `store.history`. It is a read-only store of its own, for `useStore`.
 *
 * @example
 * const canUndo = useStore(useBoard.history, (history) => history.canUndo)
 */
export interface HistoryApi extends Omit<StoreApi<HistoryStatus>, 'setState'> {
  /** Takes back the last step, if there is one. */
  undo: () => void
  /** Makes the last undone step again, if there is one. */
  redo: () => void
  /** Forgets every step, and leaves the state alone. */
  clear: () => void
  /** Makes one step of all changes until `change` returns or, if it is async, settles. */
  group: <R>(change: () => R) => R
  /**
   * Runs `change`, whose changes are no step and stay through an undo. It ends when `change` returns.
   *
   * @example
   * useDoc.history.ignore(() => useDoc.setState({ loading: true }))
   */
  ignore: <R>(change: () => R) => R
  /** Whether there is a step to undo. */
  canUndo: () => boolean
  /** Whether there is a step to redo. */
  canRedo: () => boolean
}

export type Mutator = ['stapel/history', never]

declare module '@stapel/core' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- every declaration has both parameters
  interface StoreMutators<S, A> {
    'stapel/history': Write<S, { history: HistoryApi }>
  }
}
