import type { WithState } from './middleware-types.js'
import type { Mutate, Mutators, StateCreator, StoreApi } from './types.js'

// Middleware is generic in ways that only `any` can stand in for.
/* eslint-disable @typescript-eslint/no-explicit-any */
type AnyMiddleware = (config: any, ...options: any[]) => any
type Unchecked = any
/* eslint-enable @typescript-eslint/no-explicit-any */

type Off = false | null | undefined

/** A middleware, a middleware with the options that all stores share, or nothing. */
export type StackEntry = AnyMiddleware | readonly [AnyMiddleware, unknown] | Off

type MiddlewareOf<Entry> = Entry extends readonly [infer M, unknown] ? M : Exclude<Entry, Off>

/** The mutator that a middleware puts at the head of its result's list; never if it has none. */
type MutatorOf<M> = M extends (...args: Unchecked) => { $$storeMutators?: infer List }
  ? List extends [infer Head, ...unknown[]]
    ? Head extends ['zustand/persist', unknown]
      ? ['zustand/persist', Unchecked]
      : Head
    : never
  : never

/** A middleware's options for state `T`. Read off its signature they would have `unknown` for `T`. */
type OptionsOf<M, T> = '$$options' extends keyof M
  ? M extends { $$options?: [infer Options] }
    ? WithState<Options, T>
    : never
  : 'zustand/persist' extends MutatorOf<M>[0 & keyof MutatorOf<M>]
    ? PersistOptionsOf<Mutate<StoreApi<T>, [MutatorOf<M>]>>
    : DeclaredOptions<M, T>

type PersistOptionsOf<Store> = Store extends {
  persist: { setOptions(options: infer Options): unknown }
}
  ? Options
  : never

type DeclaredOptions<M, T> = M extends (config: Unchecked, options: infer Options) => unknown
  ? Options extends object
    ? { [K in keyof Options]: K extends 'partialize' ? (state: T) => unknown : Options[K] }
    : Options
  : never

type Partially<Options> = Options extends (...args: never) => unknown ? Options : Partial<Options>

type Shared<M> = Partially<OptionsOf<M, Unchecked>>

/** Checks the shared options of each entry against its middleware. */
export type CheckedEntries<E> = {
  [K in keyof E]: E[K] extends readonly [infer M, unknown]
    ? readonly [M, boolean | Shared<M> | ((name: string) => Shared<M>)]
    : E[K]
}

/** What a store says to a stack: its name, and for each entry options or a flag. */
export type StackOptions<E, T> = { name?: string } & {
  [K in keyof E]?: boolean | Partially<OptionsOf<MiddlewareOf<E[K]>, T>>
}

/** Whether an entry applies: true, false, or boolean when only the running program knows. */
type IsOn<Entry, Flag> = Entry extends Off
  ? false
  : Flag extends false
    ? false
    : Flag extends undefined
      ? Entry extends readonly [unknown, infer Default]
        ? Default extends false
          ? false
          : true
        : true
      : true

type Switched<Mutator, On> = [Mutator] extends [never]
  ? []
  : [On] extends [false]
    ? []
    : [On] extends [true]
      ? [Mutator]
      : [['stapel/maybe', Mutator]]

declare module './index.js' {
  interface StoreMutators<S, A> {
    /** A middleware that may be off: what it adds is optional, and what it changes is not relied on. */
    'stapel/maybe': A extends [infer Name, unknown]
      ? Name extends 'stapel/maybe'
        ? S
        : S & Partial<Omit<Mutate<S, [A]>, keyof S>>
      : S
  }
}

/** One member of a union. Which one does not matter, as the order of middleware does not. */
type OneOf<Union> = (Union extends unknown ? (pick: () => Union) => void : never) extends (
  pick: infer All,
) => void
  ? All extends () => infer Member
    ? Member
    : never
  : never

type Collect<E, Flags, Keys, K = OneOf<Keys>> = [Keys] extends [never]
  ? []
  : [
      ...Switched<
        MutatorOf<MiddlewareOf<E[K & keyof E]>>,
        IsOn<E[K & keyof E], K extends keyof Flags ? Flags[K] : undefined>
      >,
      ...Collect<E, Flags, Exclude<Keys, K>>,
    ]

type Applied<E, Flags> = Collect<E, Flags, keyof E> extends infer List extends Mutators ? List : []

/** What `stack` returns: a middleware that applies the entries `E`. */
export type Stack<E> = <
  T,
  Outer extends Mutators = [],
  Inner extends Mutators = [],
  const Flags = unknown,
>(
  config: StateCreator<T, [...Outer, ...Applied<E, Flags>], Inner>,
  // The mapped type infers the flags even while the callbacks beside them still await `T`.
  options?: StackOptions<E, T> & {
    [K in keyof Flags]: K extends keyof E | 'name' ? Flags[K] : never
  },
) => StateCreator<T, Outer, [...Applied<E, Flags>, ...Inner]>
