import type { ActionLabel, Mutate, SetState, StoreApi, StoreMutatorIdentifier } from '@stapel/core'

/**
 * `Config`, as the return type of a function with the type parameter `P`. The compiler puts off a
 * generic call that plainly returns a function, and then blames it for a wrong argument beside it:
 * in `persist(slices(...), { version: '2' })`, the error would not be at `version`.
 */
export type AtOnce<P, Config> = [P] extends [unknown] ? Config : never

/** `T` with the members of `U` added or replaced. Unlike mapped types, intersections do not nest. */
type With<T, U> = (keyof T & keyof U extends never ? T : Without<T, keyof U>) & U
type Without<T, Keys> = { [K in keyof T as Exclude<K, Keys>]: T[K] }
type Flat<T> = { [K in keyof T]: T[K] } & {}

/**
 * A config function that fits under any middleware. A `StateCreator` would not: it names the `set`
 * it expects. `store` is where a middleware with a separate result type infers the state from.
 */
export interface SliceConfig<T, Inner = []> {
  (set: unknown, get: unknown, store: { getState: () => T }): T
  /** In types only: what the config function adds to its store. */
  $$storeMutators?: Inner
}

type AnyFunction = (...args: never[]) => unknown

/** What cannot hold actions beside its data. */
export type Value =
  | string
  | number
  | bigint
  | boolean
  | null
  | undefined
  | Date
  | readonly unknown[]
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>

// Still a `T`, so that importing immer breaks no updater: a draft's type drops private members.
// The order decides whose array methods apply.
type Writable<T, Draft> = Draft extends T ? Draft & T : T & Draft

// Behind a condition, so that the draft is worked out for each `T` and not once for all.
type UnderImmer<T> = [T] extends [infer Known]
  ? Mutate<StoreApi<Known>, [['zustand/immer', never]]>
  : never

/**
 * Immer's draft of `T`, read off the `setState` that it registers, since immer may not be
 * installed. `never` in a program that does not import the middleware.
 */
type DraftOf<T> = 'zustand/immer' extends StoreMutatorIdentifier
  ? UnderImmer<T> extends {
      setState(update: infer Update, replace: true): unknown
    }
    ? Update extends (draft: infer Draft) => void
      ? Writable<T, Draft>
      : never
    : T
  : never

// A union with `void`, unlike `void` alone, still checks what is returned.
type Updater<
  T,
  Result,
  Args extends unknown[] = [],
> = 'zustand/immer' extends StoreMutatorIdentifier
  ? (state: DraftOf<T>, ...args: Args) => Result | void
  : (state: T, ...args: Args) => Result

/**
 * The `set` of a slice with state `T`, of which `Data` is the data. Once a program imports the
 * immer middleware, an updater may also change its argument and return nothing.
 */
export interface SliceSet<T, Data = T> {
  (update: Partial<Data> | Updater<T, Partial<Data>>, replace?: false, action?: ActionLabel): void
  (state: Data | Updater<T, Data>, replace: true, action?: ActionLabel): void
}

// `never` admits any parameters, and unlike `unknown` lets `by = 1` take the type of its default.
type Reducer<T, Result> = Updater<T, Result, never[]>

type Dispatchers<Reducers> = {
  [K in keyof Reducers]: Reducers[K] extends (state: never, ...args: infer Args) => unknown
    ? (...args: Args) => void
    : never
}

type Derivation<T> = { run(state: T, ...args: unknown[]): unknown }['run']

type Derived<Derivations> = {
  readonly [K in keyof Derivations]: Derivations[K] extends (
    state: never,
    ...args: infer Args
  ) => infer Result
    ? Args extends []
      ? Result
      : (...args: Args) => Result
    : never
}

// At run time `Function.length` tells a value from a function, and it skips these parameters.
type Unambiguous<Derivations> = {
  [K in keyof Derivations]: Derivations[K] extends (state: never, ...args: infer Args) => unknown
    ? Args extends [] | [unknown, ...unknown[]]
      ? unknown
      : unknown[] extends Args
        ? unknown
        : 'The parameter after the state cannot be optional or a rest parameter'
    : unknown
}

/** A config function for the state `T`, of which `Data` is the data, with methods that extend it. */
export interface Slice<T, Data = T> extends SliceConfig<Flat<T>> {
  /**
   * Adds values computed from the state. Each is lazy, memoised by what it reads, and never saved.
   * One with parameters after the state becomes a function, memoised per argument list.
   *
   * @example
   * slice({ items: [] as Item[] }).derive({
   *   count: (s) => s.items.length,
   *   byId: (s, id: string) => s.items.find((item) => item.id === id),
   * })
   */
  derive<D extends Record<string, Derivation<T>>>(
    derivations: D & Unambiguous<D>,
  ): AtOnce<D, Slice<With<T, Derived<D>>, Data>>
  /**
   * Adds actions, or replaces earlier ones. While `define` runs, `get()` holds the earlier ones.
   *
   * @example
   * cart.actions((set, get) => {
   *   const { add } = get()
   *   return { add: (item: Item) => item.inStock && add(item) }
   * })
   */
  actions<A extends Record<string, AnyFunction>>(
    define: (set: SliceSet<T, Data>, get: () => T, store: StoreApi<T>) => A,
  ): AtOnce<A, Slice<With<T, A>, Data>>
  /**
   * Adds an action for each pure function from the state and some arguments to the next state.
   *
   * @example
   * slice({ count: 0 }).reducers({ add: (s, by: number) => ({ ...s, count: s.count + by }) })
   */
  reducers<R extends Record<string, Reducer<T, Partial<Data>>>>(
    reducers: R,
  ): AtOnce<R, Slice<With<T, Dispatchers<R>>, Data>>
}

/** A slice whose state `T` is a single value. Its actions `A` are at `store.actions`. */
export interface ValueSlice<T, A = unknown> extends SliceConfig<T, [['stapel/actions', Flat<A>]]> {
  /** Adds actions, or replaces earlier ones. While `define` runs, `store.actions` holds those. */
  actions<B extends Record<string, AnyFunction>>(
    define: (
      set: (update: T | Updater<T, T>, replace?: true, action?: ActionLabel) => void,
      get: () => T,
      store: StoreApi<T> & { actions: A },
    ) => B,
  ): AtOnce<B, ValueSlice<T, With<A, B>>>
  /** Adds an action for each pure function from the value and some arguments to the next value. */
  reducers<R extends Record<string, Reducer<T, T>>>(
    reducers: R,
  ): AtOnce<R, ValueSlice<T, With<A, Dispatchers<R>>>>
}

/** The kind of slice for an initial state. The brackets keep a union in one piece. */
export type SliceOf<T> = [T] extends [object]
  ? [T] extends [Value]
    ? ValueSlice<T>
    : Slice<T>
  : ValueSlice<T>

/** Any config function. `any` is what gives an unannotated one a usable `set` and `get`. */
export type Mountable = {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  config(set: SetState<any>, get: () => any, store: StoreApi<any>): unknown
}['config']

type StateOf<Config> = Config extends (...args: never[]) => infer T ? T : never

type StoreOf<Config> = Mutate<
  StoreApi<StateOf<Config>>,
  '$$storeMutators' extends keyof Config ? NonNullable<Config['$$storeMutators']> : []
>

/** The config function that mounts `Configs`. */
export type Mounted<Configs> = SliceConfig<
  { [K in keyof Configs]: StateOf<Configs[K]> },
  [['stapel/slices', { [K in keyof Configs]: StoreOf<Configs[K]> }]]
>

declare module '@stapel/core' {
  interface StoreMutators<S, A> {
    'stapel/slices': S & {
      /** Each mounted slice as a store of its own, with whatever its middleware added. */
      slices: A
    }
    'stapel/actions': S & {
      /** The actions of a slice whose state is a single value. */
      actions: A
    }
  }
}

/** Where a task stands: not started or cancelled, under way, or how its latest run ended. */
export type TaskStatus = 'idle' | 'pending' | 'success' | 'error'

/** The second argument of a task's function. */
export interface TaskContext {
  /** Aborted when the run is cancelled or a later one starts. */
  signal: AbortSignal
  /** The current state of the whole store. Name the part you need: `getRoot<{ auth: Auth }>()`. */
  getRoot: <Root = unknown>() => Root
}

/** The state of a task that takes `Input` and yields `Data`. */
export interface Task<Data, Input = void> {
  /** Pending only while a run is under way in this store. */
  status: TaskStatus
  /** The result of the last run that succeeded. */
  data: Data | undefined
  /** What the latest run threw, while `status` is `'error'`. */
  error: unknown
  /**
   * Starts a run, and aborts the one under way. Resolves to the data, or to `undefined` once the
   * run is cancelled or superseded, and rejects if it fails. The promise may be ignored.
   */
  run: (...input: InputOf<Input>) => Promise<Data | undefined>
  /** Aborts the run under way and goes back to `'idle'`. */
  cancel: () => void
}

type InputOf<Input> = [Input, void] extends [void, Input]
  ? []
  : undefined extends Input
    ? [input?: Input]
    : [input: Input]
