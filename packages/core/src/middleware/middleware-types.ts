import type {
  ActionLabel,
  Commit,
  ExtractState,
  Mutators,
  StateCreator,
  StoreApi,
  Write,
} from '../types.js'

declare const anyState: unique symbol

/**
 * The state as a middleware made by `defineMiddleware` sees it. Wherever this type appears in the
 * middleware's options or in what it adds to the api, a store gets its own state type in its place.
 */
export interface AnyState {
  readonly [anyState]: true
  readonly [key: string]: unknown
}

type Holder<V> = Promise<V> | ReadonlyMap<unknown, V> | ReadonlySet<V>

/** Includes `true` if `AnyState` occurs in `X`. The depth ends the search of recursive types. */
type Mentions<X, Depth extends unknown[] = []> = 0 extends 1 & X
  ? false
  : Depth['length'] extends 6
    ? false
    : X extends object
      ? typeof anyState extends keyof X
        ? true
        : X extends (...args: infer Args) => infer R
          ? Mentions<[...Args], Depth> | Mentions<R, [...Depth, 0]>
          : X extends Holder<infer V>
            ? Mentions<V, [...Depth, 0]>
            : { [K in keyof X]-?: Mentions<X[K], [...Depth, 0]> }[X extends readonly unknown[]
                ? number & keyof X
                : keyof X]
      : false

/** `X` with `T` in the place of `AnyState`. A part that has none stays as it is, generics and all. */
export type WithState<X, T> = X extends unknown
  ? true extends Mentions<X>
    ? Replaced<X, T>
    : X
  : never

type Replaced<X, T> = X extends AnyState
  ? T
  : typeof anyState extends keyof X
    ? Partial<T>
    : X extends (...args: infer Args) => infer R
      ? (...args: { [K in keyof Args]: WithState<Args[K], T> }) => WithState<R, T>
      : X extends Promise<infer V>
        ? Promise<WithState<V, T>>
        : X extends Map<infer K, infer V>
          ? Map<K, WithState<V, T>>
          : X extends Set<infer V>
            ? Set<WithState<V, T>>
            : { [K in keyof X]: WithState<X[K], T> }

/** `set` as a wrapper takes and passes it on. An updater here is pure, with or without immer. */
export type MiddlewareSet<S> = (
  update: Partial<S> | ((state: S) => Partial<S>),
  replace?: boolean,
  action?: ActionLabel,
) => void

/** What a middleware does to one store. Every part is optional. */
export interface MiddlewareHooks<S = AnyState, Added = unknown> {
  /** Wraps the program's calls of `set` and `store.setState`. Hydration, sync, time travel and undo pass it by. */
  set?: (next: MiddlewareSet<S>) => MiddlewareSet<S>
  /** Called with every change, from any origin, before the listeners. */
  onCommit?: (commit: Commit<S> & { name: string }) => void
  /** Members to add to the store. */
  api?: Added
  /** Runs once the store exists. The function it returns runs when the store is disposed of or its provider unmounts. */
  start?: () => (() => void) | void
}

type Extension<Added> = ['stapel/extension', Added]

declare module '../index.js' {
  interface StoreMutators<S, A> {
    'stapel/extension': unknown extends A ? S : Write<S, WithState<A, ExtractState<S>>>
  }
}

type OptionsArgument<Options> = undefined extends Options ? [options?: Options] : [options: Options]

/** What `defineMiddleware` returns. */
export type Middleware<Options, Added, S> = {
  <
    T extends ([S] extends [AnyState] ? unknown : S),
    Outer extends Mutators = [],
    Inner extends Mutators = [],
  >(
    config: StateCreator<T, [...Outer, Extension<Added>], Inner>,
    ...options: OptionsArgument<WithState<Options, T>>
  ): StateCreator<T, Outer, [Extension<Added>, ...Inner]>
  /** In types only: lets `stack` read the options before a state type is put in. */
  $$options?: [Options]
}

export type MiddlewareSetup<Options, Added, S> = (
  store: StoreApi<S>,
  options: Options,
) => MiddlewareHooks<S, Added> | void
