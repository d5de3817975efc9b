import { markPlain } from '../store/plain-updater.js'
import type { LooseSet } from '../types.js'

/** A field's next value, or a function from its current value to that. A function is never the value. */
export type FieldUpdate<V> = Exclude<V, (...args: never[]) => unknown> | ((current: V) => V)

/** Replaces one key of the state or, with no key, all of it. `verb` names the change. */
export function writeField(
  store: { setState: unknown },
  key: PropertyKey | undefined,
  update: unknown,
  verb: string,
): void {
  const setState = store.setState as LooseSet
  const resolve = (current: unknown): unknown =>
    typeof update === 'function' ? update(current) : update

  if (key === undefined) {
    setState(typeof update === 'function' ? markPlain(resolve) : update, true, verb)
    return
  }
  // Always an updater, so that an early change can be applied again to the hydrated state.
  const change = (state: Record<PropertyKey, unknown>): unknown => {
    const value = resolve(state[key])
    return Object.is(value, state[key]) ? state : { [key]: value }
  }
  setState(markPlain(change), false, `${String(key)}/${verb}`)
}
