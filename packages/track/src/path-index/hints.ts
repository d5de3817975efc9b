import { findSetAgain, isObject, type Channel, type Transition } from '@stapel/core/internal'

/** What the calls of `set` since the index was last updated tell, beyond the new state itself. */
export interface Hints {
  /** How many there were. */
  sets: number
  /** Some mutable object was set again, so anything that is mutable may have changed inside. */
  setAgain: boolean
  /** That was all that one of them did, so the rows of a collection may have changed too. */
  refresh: boolean
  /** One of them put an object of the app's own in place of the whole state. */
  swapped: boolean
  /** The slices that they made. No selector can hold one yet, and what it took over was not touched. */
  made: Set<unknown> | undefined
}

export const noHints = (): Hints => ({
  sets: 0,
  setAgain: false,
  refresh: false,
  swapped: false,
  made: undefined,
})

/** Adds what `transition` tells to the hints of the store on `root`. */
export function addHints(hints: Hints, root: Channel, transition: Transition): void {
  const { channel, previous, update, value, next } = transition
  const again = findSetAgain(previous, value)
  if (again) {
    hints.setAgain = true
    hints.refresh ||= again.isRefresh
  }
  if (next === previous) return
  if (channel === root) {
    hints.sets++
    hints.swapped ||= next === update || next === root.initial
  } else if (isObject(next) && next !== update) (hints.made ??= new Set()).add(next)
}
