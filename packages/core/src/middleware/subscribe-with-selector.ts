import { checkConfig } from '../checks.js'
import { DEV } from '../environment.js'
import type { Config, Mutators, StateCreator, Write } from '../types.js'

type SelectorOptions<U> = {
  /** Decides whether the selected value is unchanged. Default: `Object.is`. */
  equalityFn?: (a: U, b: U) => boolean
  /** Also calls the listener at once, with the current value twice. */
  fireImmediately?: boolean
}

type SelectorSubscribe<T> = {
  (listener: (state: T, previous: T) => void): () => void
  <U>(
    selector: (state: T) => U,
    listener: (selected: U, previous: U) => void,
    options?: SelectorOptions<U>,
  ): () => void
}

declare module '../index.js' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- every declaration has both parameters
  interface StoreMutators<S, A> {
    'zustand/subscribeWithSelector': S extends { getState: () => infer T }
      ? Write<S, { subscribe: SelectorSubscribe<T> }>
      : never
  }
}

type Mutator = ['zustand/subscribeWithSelector', never]

/**
 * Lets `subscribe` take a selector, and call the listener only when its result changes.
 *
 * @example
 * const store = createStore(subscribeWithSelector(() => ({ x: 0, y: 0 })))
 * store.subscribe((state) => state.x, (x, before) => console.log(x - before))
 */
export function subscribeWithSelector<T, Outer extends Mutators = [], Inner extends Mutators = []>(
  config: StateCreator<T, [...Outer, Mutator], Inner>,
): StateCreator<T, Outer, [Mutator, ...Inner]>
export function subscribeWithSelector<T>(config: Config<T>): Config<T> {
  if (DEV) checkConfig('subscribeWithSelector', config)
  return (set, get, api) => {
    const { subscribe } = api
    api.subscribe = <U>(
      selector: (state: T, previous: T) => U,
      listener?: (selected: U, previous: U) => void,
      options?: SelectorOptions<U>,
    ) => {
      if (!listener) return subscribe(selector)
      const select = selector as (state: T) => U
      const equal = options?.equalityFn ?? Object.is
      let current = select(api.getState())
      if (options?.fireImmediately) listener(current, current)
      return subscribe((state) => {
        const previous = current
        const next = select(state)
        if (!equal(previous, next)) listener((current = next), previous)
      })
    }
    return config(set, get, api)
  }
}
