import { hasOwn, isPlainObject, type LooseSet } from '@stapel/core/internal'

export type Reducer = (state: unknown, ...args: unknown[]) => unknown

/**
 * A result that was spread from the state has the action `name` as well. It is the whole state, so
 * leaving a key out deletes it. Any other result is merged, as by `set`.
 */
function whole(state: unknown, result: unknown, name: string): unknown {
  const isPart =
    isPlainObject(state) && isPlainObject(result) && hasOwn(state, name) && !hasOwn(result, name)
  return isPart ? { ...state, ...result } : result
}

/** An action for each reducer, labelled with its name. */
export const dispatchers = (reducers: Record<string, Reducer>, set: LooseSet): object =>
  Object.fromEntries(
    Object.entries(reducers).map(([name, reducer]) => [
      name,
      (...args: unknown[]) => {
        set((state: unknown) => whole(state, reducer(state, ...args), name), true, name)
      },
    ]),
  )
