import { markQuery, type Memoise } from '@stapel/track/internal'
import { memoByArguments } from './memo-by-arguments.js'

export type Derivation = (state: object, ...args: unknown[]) => unknown

/** `derivation` in place of the getter `earlier`, which it still reads under their shared `key`. */
export function overriding(
  derivation: Derivation,
  key: string,
  earlier: () => unknown,
): Derivation {
  const get = (state: object, name: PropertyKey): unknown =>
    name === key ? earlier.call(state) : Reflect.get(state, name)
  const override: Derivation = (state, ...args) => derivation(new Proxy(state, { get }), ...args)
  return Object.defineProperty(override, 'length', { value: derivation.length })
}

/**
 * The getter that stands for a derivation in one store. `computed` memoises it, but a derivation
 * with arguments reads the state only when it is called, so it brings memos of its own.
 */
export function getterFor(derivation: Derivation, memoise: Memoise): (this: object) => unknown {
  if (derivation.length < 2) {
    return function () {
      return derivation(this)
    }
  }
  const memoFor = memoByArguments((args) => memoise((state) => derivation(state, ...args)))
  return function () {
    return markQuery((...args) => memoFor(args)(this))
  }
}
