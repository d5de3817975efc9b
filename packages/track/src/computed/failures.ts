import { isObject } from '@stapel/core/internal'

/**
 * Wraps `compute` so that it runs once for a state at which it throws, and then throws the same.
 * A memoised function meets an input's error both when it checks that input and when it runs again,
 * so without this the runs would multiply at each link of a chain.
 */
export function rememberFailures<S, R>(compute: (state: S) => R): (state: S) => R {
  let failures: WeakMap<object, unknown> | undefined
  return (state) => {
    if (!isObject(state)) return compute(state)
    if (failures?.has(state)) throw failures.get(state)
    try {
      return compute(state)
    } catch (thrown) {
      ;(failures ??= new WeakMap()).set(state, thrown)
      // A promise thrown for Suspense asks to be tried again once it has settled.
      const forget = (): unknown => failures!.delete(state)
      if (isObject(thrown) && typeof thrown.then === 'function') thrown.then(forget, forget)
      throw thrown
    }
  }
}
