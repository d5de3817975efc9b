// A memoiser with one entry, such as memoize-one, loses that entry to a run on stand-ins, and then
// builds an equal result with a new identity. An effect on that result may render again, which brings
// a new inline selector and another run on stand-ins. Three things keep that from showing or looping:
// what the selector scans is not replaced by a stand-in twice, a rebuilt result is dropped for the one
// on screen, and a hook that keeps rendering is not traced until it has come to rest.
import { equal, isObject, type Channel, type HookMemory, type Watched } from '@stapel/core/internal'
import type { Read, Scans } from '../trace/probe.js'
import { scansBelow } from '../trace/reads.js'
import { takeSample, trace, type Obstacle } from '../trace/trace.js'

/** Renders in a row, with nothing that the selector read changed, after which tracing pauses. */
const MAX_IDLE_RENDERS = 12
/** How many changes a selector has to last before its hook counts as being at rest. */
const CHANGES_TO_REST = 2

/** What a hook knows of the store's selectors as a whole. */
export interface Progress {
  /** How many changes they have been told of. */
  changes: number
  /** The state that all of their values are for. Undefined while they are being told. */
  shown: unknown
}

/** What `tracked` knows of one hook, over all of the selectors that it has had. */
export class Memory implements HookMemory {
  private scans: Scans | undefined
  /** The mounted selection, if its selector keeps its result, and the store that it follows. */
  private keeper: { selection: Watched; progress: Progress } | undefined
  /** A result that was built again, and the equal one that the component has. */
  private twins: { rebuilt: unknown; shown: unknown } | undefined
  private idleRenders = 0
  private mountedAt = 0

  mount({ changes }: Progress): void {
    this.idleRenders = changes - this.mountedAt < CHANGES_TO_REST ? this.idleRenders + 1 : 0
    this.mountedAt = changes
  }

  unmount(): void {
    this.keeper = undefined
  }

  /** Something that the selector read has changed, which is a good reason to render. */
  reached(): void {
    this.idleRenders = 0
  }

  isRestless({ changes }: Progress): boolean {
    return this.idleRenders > MAX_IDLE_RENDERS && changes - this.mountedAt < CHANGES_TO_REST
  }

  /** Throws what the selector throws. */
  trace(channel: Channel, selection: Watched, progress: Progress): Read | Obstacle {
    const { state } = channel
    const sample = takeSample(selection, state)
    const reads = trace(channel, selection, sample, this.scans)
    if (typeof reads === 'object') this.scans = scansBelow(reads)
    this.keeper = sample.isKept ? { selection, progress } : undefined
    if (sample.isKept) {
      // Another real run, so that a selector with a memory is left holding real objects.
      const rebuilt = selection.selector(state)
      const { value } = selection
      const isShown = sample.result === value || this.areTwins(sample.result, value)
      if (rebuilt !== sample.result && isShown) this.twins = { rebuilt, shown: value }
    }
    return reads
  }

  hides({ value }: Watched, result: unknown, state: unknown): boolean {
    const isHidden = this.areTwins(result, value) || this.isRebuilt(result, value, state)
    this.twins = isHidden ? { rebuilt: result, shown: value } : undefined
    return isHidden
  }

  private areTwins(result: unknown, value: unknown): boolean {
    return !!this.twins && result === this.twins.rebuilt && value === this.twins.shown
  }

  /**
   * Whether `result` differs from the value on screen only because a memoiser lost its entry. That
   * is so if the selector behind that value, whose inputs have not changed, now gives `result` too.
   */
  private isRebuilt(result: unknown, value: unknown, state: unknown): boolean {
    const { keeper } = this
    if (!keeper || !isObject(result) || result === value) return false
    if (keeper.progress.shown !== state || keeper.selection.value !== value) return false
    try {
      return equal(result, value) && keeper.selection.selector(state) === result
    } catch {
      // The earlier selector is of an earlier render, and need not work any more.
      return false
    }
  }
}
