import type { ExtractState, Mutate, StateCreator, StoreApi } from '@stapel/core'
import type { Mutators } from '@stapel/core/internal'

/** What a hook needs of a store. */
export type ReadonlyStoreApi<T> = Pick<StoreApi<T>, 'getState' | 'getInitialState' | 'subscribe'>

// `[Type][0]` keeps a name out of the declarations that users' libraries emit: see core's types.ts.
export type Equality<U> = [(a: U, b: U) => boolean][0]

/** What `create` returns: a hook that is also the store `S`. */
export type UseBoundStore<S extends ReadonlyStoreApi<unknown>> = {
  (): ExtractState<S>
  <U>(selector: (state: ExtractState<S>) => U, equalityFn?: Equality<U>): U
} & S

/** What `createWithEqualityFn` returns: the same as `UseBoundStore`. */
export type UseBoundStoreWithEqualityFn<S extends ReadonlyStoreApi<unknown>> = UseBoundStore<S>

type Bound<T, Inner> = UseBoundStore<Mutate<StoreApi<T>, Inner>>

export type Create = [
  {
    <T, Inner extends Mutators = []>(config: StateCreator<T, [], Inner>): Bound<T, Inner>
    <S extends StoreApi<unknown>>(store: S): UseBoundStore<S>
    <T>(store: StoreApi<T>): UseBoundStore<StoreApi<T>>
    <T>(): <Inner extends Mutators = []>(config: StateCreator<T, [], Inner>) => Bound<T, Inner>
  },
][0]

type DefaultEquality = <U>(a: U, b: U) => boolean

export type CreateWithEqualityFn = [
  {
    <T, Inner extends Mutators = []>(
      config: StateCreator<T, [], Inner>,
      defaultEqualityFn?: DefaultEquality,
    ): Bound<T, Inner>
    <T>(): <Inner extends Mutators = []>(
      config: StateCreator<T, [], Inner>,
      defaultEqualityFn?: DefaultEquality,
    ) => Bound<T, Inner>
  },
][0]
