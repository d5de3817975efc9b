import type { ExtractState, FieldUpdate } from '@stapel/core'
import { checkField, checkStore, DEV, writeField } from '@stapel/core/internal'
import React from 'react'
import type { ReadonlyStoreApi } from './types.js'
import { useStore } from './use-store.js'

type Store = ReadonlyStoreApi<unknown> & { setState: unknown }

/** What `useField` returns. The two functions last as long as the store and the key are the same. */
export type Field<V> = [value: V, set: (update: FieldUpdate<V>) => void, reset: () => void]

function bindField(store: Store, key: PropertyKey | undefined) {
  if (DEV) {
    if (key === undefined) checkStore('useField', store)
    else checkField('useField', store, key)
  }
  const select = (state: unknown): unknown =>
    key === undefined ? state : (state as Record<PropertyKey, unknown>)[key]
  const set = (update: unknown): void => writeField(store, key, update, 'set')
  const reset = (): void => {
    const initial = select(store.getInitialState())
    writeField(store, key, typeof initial === 'function' ? () => initial : initial, 'reset')
  }
  return { select, set, reset }
}

/**
 * Like `useState`, for the whole of a state that is a single value.
 *
 * @example
 * const [count, setCount, resetCount] = useField(counter)
 */
export function useField<S extends Store>(store: S): Field<ExtractState<S>>
/**
 * Like `useState`, for one key of a store, with a third function that puts the initial value back.
 *
 * @example
 * const [name, setName, resetName] = useField(profile, 'name')
 */
export function useField<S extends Store, K extends keyof ExtractState<S>>(
  store: S,
  key: K,
): Field<ExtractState<S>[K]>
export function useField(store: Store, key?: PropertyKey): Field<unknown> {
  const { select, set, reset } = React.useMemo(() => bindField(store, key), [store, key])
  return [useStore(store, select), set, reset]
}
