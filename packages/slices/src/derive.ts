import { memoByReads } from '@stapel/track/internal'
import { memoByArguments } from './memo-by-arguments.js'

export type Derivation = (state: object, ...args: unknown[]) => unknown

/**
 * The getter that stands for a derivation in one store. `computed` memoises it, but a derivation
 * with arguments reads the state only when it is called, so it brings memos of its own.
 */
export function getterFor(derivation: Derivation): (this: object) => unknown {
  if (derivation.length < 2) {
    return function () {
      return derivation(this)
    }
  }
  const memoFor = memoByArguments((args) =>
    memoByReads((state: object) => derivation(state, ...args)),
  )
  return function () {
    return (...args: unknown[]) => memoFor(args)(this)
  }
}
