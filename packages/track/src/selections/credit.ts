// Tracing costs many times a plain run. A change that reaches few selectors traces them again at
// once. Beyond that it is paid from a credit that small changes earn, so that a field which every
// row reads costs about what it does in a plain store.

/** A change that reaches no more selectors than this is small. */
export const FREE_TRACES = 32
const EARNED_PER_SELECTOR = 1 / 64
const MAX_PER_SELECTOR = 3

export class Credit {
  private spent = 0

  /** For a small change in a store with this many selectors. */
  earn(selectors: number): void {
    if (this.spent) this.spent = Math.max(0, this.spent - selectors * EARNED_PER_SELECTOR)
  }

  /** Pays for this many traces, if it can pay for them all. */
  spend(traces: number, selectors: number): boolean {
    const affordable = this.spent + traces <= selectors * MAX_PER_SELECTOR
    if (affordable) this.spent += traces
    return affordable
  }
}
