import type { WithState } from './middleware-types.js'
import type { Mutate, Mutators, StateCreator, StoreApi } from '../types.js'

// Middleware is generic in ways that only `any` can stand in for.
/* eslint-disable @typescript-eslint/no-explicit-any */
type AnyMiddleware = (config: any, ...options: any[]) => any
type Unchecked = any
/* eslint-enable @typescript-eslint/no-explicit-any */

type Off = false | null | undefined

/** Not `unknown`, so that a function here has a type for its parameter. */
type SharedOptions = ((name: string) => unknown) | NonNullable<unknown> | null | undefined

/** A middleware, a middleware with the options that all stores share, or nothing. */
export type StackEntry = AnyMiddleware | readonly [AnyMiddleware | Off, SharedOptions] | Off

type MiddlewareOf<Entry> = Exclude<Entry extends readonly [infer M, unknown] ? M : Entry, Off>

/** The leading members of a list whose rest is open. */
type Known<List> = List extends [infer Head, ...infer Rest]
  ? [
      Head extends ['zustand/persist', unknown] ? ['zustand/persist', Unchecked] : Head,
      ...Known<Rest>,
    ]
  : []

/** The mutators that a middleware adds. A stack or a hand-written composition has several. */
type MutatorsOf<M> = [M] extends [never]
  ? []
  : [M] extends [(...args: Unchecked) => { $$storeMutators?: infer List }]
    ? Known<List>
    : []

/** A middleware's options for state `T`. Read off its signature they would have `unknown` for `T`. */
type OptionsOf<M, T> = '$$options' extends keyof M
  ? M extends { $$options?: [infer Options] }
    ? WithState<Options, T>
    : never
  : MutatorsOf<M> extends [['zustand/persist', unknown]]
    ? PersistOptionsOf<Mutate<StoreApi<T>, MutatorsOf<M>>>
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
    ? readonly [M, boolean | Shared<Exclude<M, Off>> | ((name: string) => Shared<Exclude<M, Off>>)]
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
    : Entry extends readonly [infer M, infer Default]
      ? M extends Off
        ? false
        : Flag extends undefined
          ? Default extends false
            ? false
            : true
          : true
      : true

type Switched<List, On> = [On] extends [false]
  ? []
  : [On] extends [true]
    ? Extract<List, unknown[]>
    : Extract<{ [K in keyof List]: ['stapel/maybe', List[K]] }, unknown[]>

declare module '../index.js' {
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
        MutatorsOf<MiddlewareOf<E[K & keyof E]>>,
        IsOn<E[K & keyof E], K extends keyof Flags ? Flags[K] : undefined>
      >,
      ...Collect<E, Flags, Exclude<Keys, K>>,
    ]

type Drafting<List> = List extends unknown[]
  ? Extract<List[number], ['zustand/immer', unknown]> extends infer Immer
    ? [Immer] extends [never]
      ? []
      : [Immer]
    : never
  : never

/**
 * The compiler types a middleware inside the stack before it meets the flags, and has `never` for
 * them. That middleware gets drafts, and relies on nothing else that the store may switch off.
 */
type Applied<E, Flags> = (
  [Flags] extends [never] ? Drafting<Collect<E, unknown, keyof E>> : Collect<E, Flags, keyof E>
) extends infer List extends Mutators
  ? List
  : []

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
