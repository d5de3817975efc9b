// What @stapel/track shares with the packages that must not import it.

/** On a state whose getters are kept live. */
export const HAS_GETTERS: unique symbol = /* @__PURE__ */ Symbol.for('stapel.getters')

/** Read on a stand-in for the state or for a part of it, gives the `Probe` that made it. */
export const PROBE: unique symbol = /* @__PURE__ */ Symbol.for('stapel.probe')

/** In development, on a selector that Stapel made: the one that the app wrote, for messages. */
export const WRAPPED: unique symbol = /* @__PURE__ */ Symbol.for('stapel.wrapped')

/** A run of a selector on stand-ins, made to learn what it reads. Its result is thrown away. */
export interface Probe {
  /** The real state. */
  state: unknown
  /** Reports that the selector is a wrapper, which keeps its result while that of `inner` is shallowly equal. */
  comparesShallowly(inner: unknown): void
  /** Reports reads that the stand-ins cannot see. */
  giveUp(): void
}

export const probeOf = (value: unknown): Probe | undefined =>
  (value as { [PROBE]?: Probe } | undefined)?.[PROBE]

/** What the `track` slot keeps for one hook. Each selector of the hook hands it on to the next. */
export interface HookMemory {
  /** Whether `result` differs from the selection's value only because of a run on stand-ins. */
  hides(selection: Watched, result: unknown, state: unknown): boolean
}

/** What the `track` slot keeps for a mounted selector. */
export interface Follower {
  /**
   * Puts `selector` in place of the selection's own, if it gives the same for every state. That is
   * safe in a render that is never committed, and spares the hook a new subscription.
   */
  adopts(selector: Watched['selector']): boolean
}

/** One selector of one component, as far as the `track` slot needs to know it. */
export interface Watched {
  selector: (state: unknown) => unknown
  equal: ((a: unknown, b: unknown) => boolean) | undefined
  value: unknown
  /** The version of the state that `value` is for; 0 while there is no value. */
  version: number
  memory?: HookMemory
  /** Where the `track` slot has it, while it is mounted. */
  watcher?: Follower
}

/** The selectors that follow a store. A `Set` is one, which offers all of them at every change. */
export interface Selections<S> {
  readonly size: number
  add(selection: S): void
  delete(selection: S): void
  /** Those that have to run for the current state. Versions count the states that were read. */
  values(version: number): Iterable<S>
}
