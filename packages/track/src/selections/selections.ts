import { DEV, type Channel, type Selections, type Watched } from '@stapel/core/internal'
import { auditSoon } from '../checks/audit.js'
import { warnUntracked } from '../checks/warnings.js'
import { noHints, type Hints } from '../path-index/hints.js'
import { PathIndex, type Readers } from '../path-index/path-index.js'
import { kindOf } from '../path-index/step.js'
import { readChain, sourceOf } from '../trace/chain.js'
import { Credit, FREE_TRACES } from './credit.js'
import { Memory, type Progress } from './memory.js'
import { Watcher } from './watcher.js'

/** Stands in for a watcher that was removed. It counts as due, and so is never queued. */
const GONE = { due: true } as Watcher<never>

const memoryOf = ({ memory }: Watched): Memory | undefined => memory as Memory | undefined

/** The selectors of one hub. It offers those whose reads a change has touched. */
export class TrackedSelections<S extends Watched> implements Selections<S> {
  hints: Hints = noHints()
  /** In no order. Not a Map, in which replacing an entry at each render is slow. */
  readonly watchers: Watcher<S>[] = []
  /** Those whose reads are not known. They run at every change. */
  readonly loose: Set<Watcher<S>> = new Set()
  readonly progress: Progress = { changes: 0, shown: undefined }
  private queue: Watcher<S>[] = []
  private credit = new Credit()
  private index: PathIndex<Watcher<S>>
  /** The state that the index is up to date with. */
  private indexed: unknown
  /** The version of the state at the last call of `values`. */
  private notified = 0
  // The readers of the selector that left last. An inline one is replaced at each render by one that
  // reads the same, and keeping its paths until then keeps a long list's table in order.
  private retired: Readers<Watcher<S>>

  /** This is in `active`, and so is given hints, for as long as it has any selectors. */
  constructor(
    readonly channel: Channel,
    private active: Set<{ hints: Hints }>,
  ) {
    this.index = new PathIndex(channel, (watcher) => this.enqueue(watcher))
  }

  get size(): number {
    return this.watchers.length
  }

  add(selection: S): void {
    if (!this.size) {
      this.active.add(this)
      this.notified = selection.version
      this.progress.shown = this.channel.state
    }
    const watcher = new Watcher(this.channel, selection, this.size)
    this.watchers.push((selection.watcher = watcher))
    memoryOf(selection)?.mount(this.progress)
    this.follow(watcher)
    this.retire(undefined)
  }

  delete(selection: S): void {
    const watcher = selection.watcher as Watcher<S> | undefined
    if (!watcher) return
    selection.watcher = undefined
    const last = this.watchers.pop()!
    if (last !== watcher) this.watchers[(last.place = watcher.place)] = last
    if (this.loose.size) this.loose.delete(watcher)
    memoryOf(selection)?.unmount()
    this.retire(watcher.readers)
    watcher.traceable = false
    if (this.size) return
    this.retire(undefined)
    this.active.delete(this)
    this.catchUp((this.progress.shown = undefined))
    this.queue = []
  }

  *values(version: number): Iterable<S> {
    const { state } = this.channel
    const { progress, credit } = this
    const change = ++progress.changes
    progress.shown = undefined
    this.findReached(version)
    const reached = this.queue.length
    const isSmall = reached <= FREE_TRACES
    if (isSmall) credit.earn(this.size)
    const tracesReached = isSmall || credit.spend(reached, this.size)

    const due = this.takeDue()
    for (let place = 0; place < due.length; place++) {
      const watcher = due[place]!
      // Waking one component may unmount another.
      if (watcher.selection.watcher !== watcher) continue
      if (place < reached) memoryOf(watcher.selection)?.reached()
      yield watcher.selection
      if (!watcher.traceable || this.staysValid(watcher)) continue
      const traces = place < reached ? tracesReached : isSmall && credit.spend(1, this.size)
      if (traces) this.follow(watcher)
      else this.loose.add(watcher)
    }
    this.finish(change, state)
  }

  private staysValid(watcher: Watcher<S>): boolean {
    return this.index.isStillWalk(watcher.readers) && !(this.loose.size && this.loose.has(watcher))
  }

  private finish(change: number, state: unknown): void {
    // Unless a component that woke made another change, or was the last one and left.
    if (this.progress.changes === change && this.size) this.progress.shown = state
    if (DEV) auditSoon(this)
  }

  private enqueue(watcher: Watcher<S>): void {
    if (!watcher.due) this.queue.push(watcher)
    watcher.due = true
  }

  private findReached(version: number): void {
    this.catchUp(this.channel.state)
    // A render in the middle of a batch saw a state that the index may never have.
    if (version > this.notified + 1) {
      for (const watcher of this.watchers) {
        if (watcher.selection.version > this.notified) this.enqueue(watcher)
      }
    }
    this.notified = version
  }

  /** Those that were reached, and then the loose ones. */
  private takeDue(): Watcher<S>[] {
    if (this.loose.size) for (const watcher of this.loose) this.enqueue(watcher)
    const due = this.queue
    this.queue = []
    for (const watcher of due) watcher.due = false
    return due
  }

  private catchUp(state: unknown): void {
    const { hints } = this
    if (Object.is(this.indexed, state) && !hints.setAgain) return
    this.hints = noHints()
    this.index.update((this.indexed = state), hints)
  }

  private retire(readers: Readers<Watcher<S>>): void {
    this.index.remove(this.retired)
    this.retired = readers
    // Or they would keep the selector and its value alive.
    for (let reader = readers; reader; reader = reader.sibling) reader.watcher = GONE
  }

  /** Finds what the selector reads from the current state. If it cannot, the watcher is loose. */
  private follow(watcher: Watcher<S>): void {
    this.catchUp(this.channel.state)
    const { readers } = watcher
    watcher.source = undefined
    try {
      watcher.readers = this.addReaders(watcher)
    } catch {
      // The hub meets the error in its own run, and leaves it to React.
      watcher.readers = undefined
    }
    // Only now, so that the paths which the old and the new readers share stay.
    this.index.remove(readers)
    if (!watcher.readers) this.loose.add(watcher)
    else if (this.loose.size) this.loose.delete(watcher)
  }

  private addReaders(watcher: Watcher<S>): Readers<Watcher<S>> {
    const { channel, progress } = this
    const { selection } = watcher
    const kind = kindOf(channel.state)
    if (kind === 'Primitive' || kind === 'Instance' || kind === 'Date') return undefined
    const source = selection.equal ? undefined : sourceOf(selection.selector)
    const chain = source && readChain(source, selection.selector, channel.state)
    if (chain) {
      watcher.source = source
      return this.index.addChain(watcher, chain)
    }

    const memory = (selection.memory ??= new Memory()) as Memory
    if (memory.isRestless(progress)) return undefined
    const reads = memory.trace(channel, selection, progress)
    if (typeof reads === 'object') return this.index.addReads(watcher, reads)
    if (DEV) warnUntracked(channel, selection, reads)
    watcher.traceable = false
    return undefined
  }
}
