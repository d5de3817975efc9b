// What @stapel/track shares with the packages that must not import it.

/** On a state whose getters `computed` keeps live. */
export const HAS_GETTERS: unique symbol = /* @__PURE__ */ Symbol.for('stapel.getters')

/** Read on a stand-in for the state or for a part of it, gives the `Probe` that made it. */
export const PROBE: unique symbol = /* @__PURE__ */ Symbol.for('stapel.probe')

/** A run of a selector on stand-ins, made to learn what it reads. Its result is thrown away. */
export interface Probe {
  /** The real state. */
  state: unknown
  /** Reports a function that the selector hands the state to. */
  calls(fn: unknown): void
  /** Reports reads that the stand-ins cannot see. */
  giveUp(): void
}

export const probeOf = (value: unknown): Probe | undefined =>
  (value as { [PROBE]?: Probe } | undefined)?.[PROBE]

/** One selector of one component, as far as `tracked` needs to know it. */
export interface Watched {
  selector: (state: unknown) => unknown
  equal: ((a: unknown, b: unknown) => boolean) | undefined
  value: unknown
  /** The version of the state that `value` is for; 0 while there is no value. */
  version: number
}

/** The selectors that follow a store. A `Set` is one, which offers all of them at every change. */
export interface Selections<S> {
  readonly size: number
  add(selection: S): void
  delete(selection: S): void
  /** Those that have to run for the current state. Versions count the states that were read. */
  values(version: number): Iterable<S>
}
