import type {
  ActionLabel,
  Commit,
  ExtractState,
  Mutators,
  StateCreator,
  StoreApi,
  Write,
} from './types.js'

declare const anyState: unique symbol

/**
 * The state as a middleware made by `defineMiddleware` sees it. Wherever this type appears in the
 * middleware's options or in what it adds to the api, a store gets its own state type in its place.
 */
export interface AnyState {
  readonly [anyState]: true
  readonly [key: string]: unknown
}

/** `X` with `T` in the place of `AnyState`. The depth ends the descent into recursive types. */
export type WithState<X, T, Depth extends unknown[] = []> = 0 extends 1 & X
  ? X
  : Depth['length'] extends 6
    ? X
    : X extends AnyState
      ? T
      : X extends object
        ? typeof anyState extends keyof X
          ? Partial<T>
          : Descend<X, T, [...Depth, 0]>
        : X

type Descend<X, T, Depth extends unknown[]> = X extends (...args: infer Args) => infer R
  ? Unless<X, (...args: EachWithState<Args, T, Depth>) => WithState<R, T, Depth>>
  : X extends Promise<infer V>
    ? Promise<WithState<V, T, Depth>>
    : X extends Map<infer K, infer V>
      ? Map<K, WithState<V, T, Depth>>
      : X extends Set<infer V>
        ? Set<WithState<V, T, Depth>>
        : Unless<X, EachWithState<X, T, Depth>>

type EachWithState<X, T, Depth extends unknown[]> = {
  [K in keyof X]: WithState<X[K], T, Depth>
} extends infer Mapped extends (X extends unknown[] ? unknown[] : unknown)
  ? Mapped
  : never

/** Keeps `X` itself, with its overloads and private members, when nothing in it was replaced. */
type Unless<X, Replaced> = [X] extends [Replaced]
  ? [Replaced] extends [
      Pick<X, keyof X> & (X extends (...args: infer A) => infer R ? (...args: A) => R : unknown),
    ]
    ? X
    : Replaced
  : Replaced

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
  onCommit?: (commit: Commit<S>) => void
  /** Members to add to the store. */
  api?: Added
  /** Runs once the store exists. The function it returns runs when the store's provider unmounts. */
  start?: () => (() => void) | void
}

type Extension<Added> = ['stapel/extension', Added]

declare module './index.js' {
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
    U = T,
  >(
    config: StateCreator<T, [...Outer, Extension<Added>], Inner, U>,
    ...options: OptionsArgument<WithState<Options, T>>
  ): StateCreator<T, Outer, [Extension<Added>, ...Inner], U>
  /** In types only: lets `stack` read the options before a state type is put in. */
  $$options?: [Options]
}

export type MiddlewareSetup<Options, Added, S> = (
  store: StoreApi<S>,
  options: Options,
) => MiddlewareHooks<S, Added>
