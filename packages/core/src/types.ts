import type { StoreMutators } from './index.js'

// Published middleware augments `StoreMutators` in the root entry or in `/vanilla`, and reads its
// keys from either. TypeScript keeps the two one interface only if the first augmentation it meets
// names the declaring module, so this one adds nothing and is loaded before any other.
declare module './index.js' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
  interface StoreMutators<S, A> {}
}

/** The third argument of `set`: what DevTools and the log call the change. */
export type ActionLabel = string | { type: string; [key: string | number | symbol]: unknown }

// Written as methods so that parameters compare bivariantly: a `StoreApi<Dog>` is then a
// `StoreApi<Animal>`, which generic code written for Zustand relies on.
type Updater<T, R> = { run(state: T): R }['run']

/** The `set` function of a store with state `T`. */
export type SetState<T> = {
  set(
    update: T | Partial<T> | Updater<T, T | Partial<T>>,
    replace?: false,
    action?: ActionLabel,
  ): void
  set(state: T | Updater<T, T>, replace: true, action?: ActionLabel): void
}['set']

/** The `get` function of a store with state `T`. */
export type GetState<T> = () => T

/** Any object state. For code that still writes `T extends State`. */
export type State = object

/** A store, before any middleware has added to it. */
export interface StoreApi<T> {
  /** Merges an object, or an updater's result, into the state. With `replace`, replaces the state. */
  setState: SetState<T>
  /** The current state. */
  getState: () => T
  /** The object that the config function returned, before any hydration. */
  getInitialState: () => T
  /** Calls `listener` after each change, until the returned function is called. */
  subscribe: (listener: (state: T, prevState: T) => void) => () => void
}

/**
 * The state type of a store or a bound hook.
 *
 * @example
 * type Cart = ExtractState<typeof useCart>
 */
export type ExtractState<S> = S extends { getState: () => infer T } ? T : never

/** The name under which a middleware registers its types, such as `'zustand/persist'`. */
export type StoreMutatorIdentifier = keyof StoreMutators<unknown, unknown>

/** A list of middleware as the types see it, outermost first. */
export type Mutators = [StoreMutatorIdentifier, unknown][]

/** The store `S` after the middleware listed in `Ms` have changed its type. */
export type Mutate<S, Ms> = number extends Ms['length' & keyof Ms]
  ? S
  : Ms extends []
    ? S
    : Ms extends [[infer Name, infer Argument], ...infer Rest]
      ? Mutate<StoreMutators<S, Argument>[Name & StoreMutatorIdentifier], Rest>
      : never

type Member<S, K> = K extends keyof S ? S[K] : never

/**
 * A config function. `Outer` lists the middleware around it, `Inner` those it applies itself,
 * and `U` is the part of the state `T` that it returns.
 *
 * @example
 * const bears: StateCreator<Zoo, [['zustand/immer', never]], [], Bears> = (set) => ({ ... })
 */
export type StateCreator<T, Outer extends Mutators = [], Inner extends Mutators = [], U = T> = ((
  setState: Member<Mutate<StoreApi<T>, Outer>, 'setState'>,
  getState: Member<Mutate<StoreApi<T>, Outer>, 'getState'>,
  store: Mutate<StoreApi<T>, Outer>,
) => U) & { $$storeMutators?: Inner }

/** A config function as an implementation sees it, free of mutators. */
export type Config<T> = (set: SetState<T>, get: () => T, api: StoreApi<T>) => T

/** `set` with its two overloads joined, for implementations that pass their arguments on. */
export type LooseSet = (update: unknown, replace?: boolean, action?: ActionLabel) => void

/** `T` with the members of `U` added or replaced: how a mutator changes a store's type. */
export type Write<T, U> = Omit<T, keyof U> & U

/** What caused a change: app code, stored data, another tab, DevTools, or undo and redo. */
export type CommitOrigin = 'program' | 'hydration' | 'sync' | 'time-travel' | 'undo'

/** One change of a store, as middleware observes it. */
export interface Commit<T> {
  /** The state after the change. */
  state: T
  /** The state before the change. */
  previous: T
  /** The value or updater that reached the store, after every wrapper of `set`. */
  update: unknown
  /** The second argument of `set`. */
  replace: boolean | undefined
  /** The third argument of `set`. */
  action: ActionLabel | undefined
  /** What caused the change. */
  origin: CommitOrigin
  /**
   * What the log and DevTools call the change, such as `cart/add`. Every commit that `onCommit`
   * gets has it.
   */
  name?: string
}

// A library that exports a store has the compiler write out the store's type. That fails on a named
// type which no entry file exports, so such types are written `[Type][0]`, which drops the name.
export type CreateStore = [
  {
    <T, Inner extends Mutators = []>(config: StateCreator<T, [], Inner>): Mutate<StoreApi<T>, Inner>
    <T>(): <Inner extends Mutators = []>(
      config: StateCreator<T, [], Inner>,
    ) => Mutate<StoreApi<T>, Inner>
  },
][0]
