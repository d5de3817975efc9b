import type { ExtractState, Mutate, StateCreator, StoreApi } from '@stapel/core'
import type { Mutators } from '@stapel/core/internal'

/** What a hook needs of a store. */
export type ReadonlyStoreApi<T> = Pick<StoreApi<T>, 'getState' | 'getInitialState' | 'subscribe'>

export type Equality<U> = (a: U, b: U) => boolean

/** What `create` returns: a hook that is also the store `S`. */
export type UseBoundStore<S extends ReadonlyStoreApi<unknown>> = {
  (): ExtractState<S>
  <U>(selector: (state: ExtractState<S>) => U, equalityFn?: Equality<U>): U
} & S

/** What `createWithEqualityFn` returns: the same as `UseBoundStore`. */
export type UseBoundStoreWithEqualityFn<S extends ReadonlyStoreApi<unknown>> = UseBoundStore<S>

type Bound<T, Inner> = UseBoundStore<Mutate<StoreApi<T>, Inner>>

export interface Create {
  <T, Inner extends Mutators = []>(config: StateCreator<T, [], Inner>): Bound<T, Inner>
  <S extends StoreApi<unknown>>(store: S): UseBoundStore<S>
  <T>(store: StoreApi<T>): UseBoundStore<StoreApi<T>>
  <T>(): <Inner extends Mutators = []>(config: StateCreator<T, [], Inner>) => Bound<T, Inner>
}

type DefaultEquality = <U>(a: U, b: U) => boolean

export interface CreateWithEqualityFn {
  <T, Inner extends Mutators = []>(
    config: StateCreator<T, [], Inner>,
    defaultEqualityFn?: DefaultEquality,
  ): Bound<T, Inner>
  <T>(): <Inner extends Mutators = []>(
    config: StateCreator<T, [], Inner>,
    defaultEqualityFn?: DefaultEquality,
  ) => Bound<T, Inner>
}
