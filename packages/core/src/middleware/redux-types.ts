import type { Mutators, StateCreator, Write } from '../types.js'

export interface Action {
  type: string
}

/** Keeps an argument from taking part in the inference of `T`. */
type Given<T> = [T][T extends unknown ? 0 : never]

/** What a Redux middleware is given. */
export interface MiddlewareApi<T> {
  /** The current state. */
  getState: () => T
  /** Sends an action through the whole list again. What it returns depends on that list. */
  dispatch: <R = unknown>(action: unknown) => R
}

/**
 * A middleware as Redux defines it, for a store with state `T` and actions `A`.
 *
 * @example
 * const report: ReduxMiddleware = () => (next) => (action) => {
 *   console.log(action)
 *   return next(action)
 * }
 */
export type ReduxMiddleware<T = unknown, A = unknown> = (
  api: MiddlewareApi<T>,
) => (next: (action: unknown) => unknown) => (action: A) => unknown

/** `dispatch` behind a list of middleware, which may run functions as redux-thunk does. */
export interface ReduxDispatch<T, A> {
  <R, Extra = unknown>(
    thunk: (dispatch: ReduxDispatch<T, A>, getState: () => T, extra: Extra) => R,
  ): R
  // The thunks of Redux Toolkit ask for a `dispatch` that takes any action at all.
  <R>(thunk: (dispatch: never, getState: () => T, extra: never) => R): R
  (action: A): A
}

type ReducerMap = Record<string, (state: never, action: never) => unknown>

type StateOf<M extends ReducerMap> = { [K in keyof M]: ReturnType<M[K]> }

type ActionOf<M extends ReducerMap> = {
  [K in keyof M]: M[K] extends (state: never, action: infer A) => unknown
    ? unknown extends A
      ? never
      : A
    : never
}[keyof M]

type Plain<T, A, Outer extends Mutators> = StateCreator<
  Write<T, { dispatch: (action: A) => A }>,
  Outer,
  [['zustand/redux', A]]
>

type Enhanced<T, A, Outer extends Mutators> = StateCreator<
  Write<T, { dispatch: ReduxDispatch<T, A> }>,
  Outer,
  [['zustand/redux', A], ['stapel/dispatch', ReduxDispatch<T, A>]]
>

// Zustand's form comes last, where `Parameters<typeof redux>` and error messages look.
export interface Redux {
  <M extends ReducerMap, Outer extends Mutators = []>(
    reducers: M,
    initialState?: Given<Partial<StateOf<M>>>,
  ): Plain<StateOf<M>, ActionOf<M>, Outer>
  <M extends ReducerMap, Outer extends Mutators = []>(
    reducers: M,
    initialState: Given<Partial<StateOf<M>>> | undefined,
    middleware: readonly ReduxMiddleware<Given<StateOf<M>>, Given<ActionOf<M>>>[],
  ): Enhanced<StateOf<M>, ActionOf<M>, Outer>
  <T, A extends Action, Outer extends Mutators = []>(
    reducer: (state: T | undefined, action: A) => T,
    initialState?: undefined,
  ): Plain<T, A, Outer>
  <T, A extends Action, Outer extends Mutators = []>(
    reducer: (state: T | undefined, action: A) => T,
    initialState: undefined,
    middleware: readonly ReduxMiddleware<Given<T>, Given<A>>[],
  ): Enhanced<T, A, Outer>
  <T, A extends Action, Outer extends Mutators = []>(
    reducer: (state: T, action: A) => T,
    initialState: T,
    middleware: readonly ReduxMiddleware<Given<T>, Given<A>>[],
  ): Enhanced<T, A, Outer>
  <T, A extends Action, Outer extends Mutators = []>(
    reducer: (state: T, action: A) => T,
    initialState: T,
  ): Plain<T, A, Outer>
}

declare module '../index.js' {
  interface StoreMutators<S, A> {
    'zustand/redux': Write<S, { dispatch: (action: A) => A; dispatchFromDevtools: true }>
    'stapel/dispatch': Write<S, { dispatch: A }>
  }
}
