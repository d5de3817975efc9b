import type { WithState } from './middleware-types.js'
import type { Mutate, Mutators, StateCreator, StoreApi } from '../types.js'

// Middleware is generic in ways that only `any` can stand in for.
/* eslint-disable @typescript-eslint/no-explicit-any */
type AnyMiddleware = (config: any, ...options: any[]) => any
type Unchecked = any
/* eslint-enable @typescript-eslint/no-explicit-any */

type Off = false | null | undefined

type Anything = NonNullable<unknown> | null | undefined

/** The callbacks in shared options serve stores of any state. */
type Callbacks = Record<string, ((...args: Unchecked[]) => unknown) | Anything>

/** Not `unknown`, so that a function here has types for its parameters. */
type SharedOptions = ((name: string) => Callbacks | Anything | void) | Callbacks | Anything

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

/**
 * A middleware's options for state `T`. Read off its signature they would have `unknown` for `T`.
 * One that takes only the config function has none.
 */
type OptionsOf<M, T> = '$$options' extends keyof M
  ? M extends { $$options?: [infer Options] }
    ? WithState<Options, T>
    : never
  : MutatorsOf<M> extends [['zustand/persist', unknown]]
    ? PersistOptionsOf<Mutate<StoreApi<T>, MutatorsOf<M>>>
    : Signatures<M>['length'] extends 1
      ? { name?: string }
      : DeclaredOptions<M, T>

/** The parameters of the last three signatures. In TypeScript 5.0, a pattern of more than there are may not match. */
type Signatures<M> =
  | (M extends (...args: infer A) => unknown ? A : never)
  | (M extends { (...args: infer A): unknown; (...args: infer _B): unknown } ? A : never)
  | (M extends {
      (...args: infer A): unknown
      (...args: infer _B): unknown
      (...args: infer _C): unknown
    }
      ? A
      : never)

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

/** A stack joins options from two places, and gives every middleware the store's name. */
type Partially<Options> = Options extends (...args: never) => unknown
  ? Options
  : Options extends object
    ? 'name' extends keyof Options
      ? Partial<Options> extends Options
        ? Options
        : Partial<Options>
      : Options extends readonly unknown[]
        ? Partial<Options>
        : Partial<Options> & { name?: string }
    : Options

type Shared<M> = Partially<OptionsOf<M, Unchecked>>

/**
 * Lets the compiler infer from an argument through `Pattern`, and is `never` once it has inferred
 * `Inferred`. In a union with the type to check against, it leaves only that type: so a key that is
 * misspelt does not count as known, and the error is about the option and not about the whole call.
 */
export type InferredAs<Inferred, Pattern> = Pattern & ([Inferred] extends [never] ? never : never)

type KeysOf<Union> = Union extends unknown ? keyof Union : never

/** The keys of `Given` that are no option. A middleware that declares none is not checked. */
type Misspelt<Given, Options> =
  string extends KeysOf<Given>
    ? never
    : [Options] extends [never]
      ? never
      : Exclude<KeysOf<Given>, KeysOf<Options>>

/** The compiler looks for unknown keys in an argument, but not in what a function returns. */
type Returned<
  Given,
  Options,
  Wrong = Misspelt<Extract<Given, object>, Extract<Options, object>>,
> = [Wrong] extends [never] ? Options : { [K in Wrong & string]: `${K} is not an option` }

type Expected<Given, Options> = Given extends (name: never) => infer Result
  ? Extract<Options, (...args: never) => unknown> | ((name: string) => Returned<Result, Options>)
  : boolean | Options

/** What the entries `E` have to be: each with shared options that fit its middleware. */
export type CheckedEntries<E> = {
  [K in keyof E]: E[K] extends readonly [infer M, infer Given]
    ? readonly [M, Expected<Given, Shared<Exclude<M, Off>>>]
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

/** Whether options of this type may give a name. Only where they cannot is a name asked for. */
type MayName<Options> = unknown extends Options
  ? true
  : 'name' extends KeysOf<Extract<Options, object>>
    ? true
    : [Extract<Options, (...args: never) => unknown>] extends [never]
      ? false
      : true

/** Whether `M` saves the state under a name that it has to be given. Not if it may be off. */
type SavesByName<M> = [M] extends [(config: Unchecked, options: infer Options) => unknown]
  ? [MutatorsOf<M>, Options] extends [[['zustand/persist', unknown]], { name: string }]
    ? true
    : false
  : false

/** Whether an entry is sure to save, and has no name from the stack or from the store's `Flag` for it. */
type LacksName<Entry, Flag> = [IsOn<Entry, Flag>, MayName<Flag>] extends [true, false]
  ? [Entry] extends [readonly [infer M, infer Given]]
    ? MayName<Given> extends true
      ? false
      : SavesByName<M>
    : SavesByName<Entry>
  : false

/** What a store's options have to have besides, given that they are `Flags`. */
type NeededName<E, Flags> =
  MayName<Flags> extends true
    ? unknown
    : true extends {
          [K in keyof E]: LacksName<E[K], K extends keyof Flags ? Flags[K] : undefined>
        }[keyof E]
      ? { name: string }
      : unknown

/** What `stack` returns: a middleware that applies the entries `E`. */
export type Stack<E> = <
  T,
  Outer extends Mutators = [],
  Inner extends Mutators = [],
  const Flags = unknown,
>(
  config: StateCreator<T, [...Outer, ...Applied<E, Flags>], Inner>,
  // The mapped type infers the flags even while the callbacks beside them still await `T`.
  options?:
    | (StackOptions<E, T> & NeededName<E, Flags>)
    | InferredAs<Flags, { [K in keyof Flags]: Flags[K] }>,
) => StateCreator<T, Outer, [...Applied<E, Flags>, ...Inner]>
