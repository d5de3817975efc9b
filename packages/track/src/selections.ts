import type { Channel, Selections, Watched } from '@stapel/core/internal'
import { createPathIndex, type Hints } from './path-index/path-index.js'
import type { Reader } from './path-index/paths.js'
import { createTracer, type Trace } from './trace/trace.js'

interface Watcher<S> {
  selection: S
  readers: Reader<Watcher<S>>[]
  /** It is in the queue for the next change. */
  due: boolean
  /** False once tracing it has proved useless, and after it is removed. */
  traceable: boolean
}

// Tracing costs many times a plain run. A change that reaches up to this many selectors traces them
// again at once. Beyond that it is paid from a credit that small changes earn, so that a field which
// every row reads costs about what it does in a plain store.
const FREE_TRACES = 32
const CREDIT_PER_SELECTOR = 1 / 64
const MAX_CREDIT_PER_SELECTOR = 3

/** Stands in for a watcher that was removed. It counts as due, and so is never queued. */
const GONE = { due: true } as Watcher<never>

/** The selectors of one hub. While there are any, `active` holds the hints they are waiting for. */
export function createSelections<S extends Watched>(
  channel: Channel,
  active: Set<Hints>,
): Selections<S> {
  const watchers = new Map<S, Watcher<S>>()
  /** Those whose reads are not known. They run at every change. */
  const loose = new Set<Watcher<S>>()
  const hints: Hints = { setAgain: false, sets: 0, merged: new WeakSet() }
  const trace = createTracer(channel)
  let queue: Watcher<S>[] = []
  // The readers of the selector that left last. An inline one is replaced at each render by one that
  // reads the same, and keeping its paths until then keeps a long list's table in order.
  let retired: Reader<Watcher<S>>[] = []
  let indexed: unknown
  let notified = 0
  let spent = 0

  const enqueue = (watcher: Watcher<S>): void => {
    if (!watcher.due) queue.push(watcher)
    watcher.due = true
  }
  const index = createPathIndex(enqueue)

  function catchUp(state: unknown): void {
    if (Object.is(indexed, state) && !hints.setAgain) return
    index.update((indexed = state), hints)
    hints.setAgain = false
    hints.sets = 0
  }

  function retire(readers: Reader<Watcher<S>>[]): void {
    index.remove(retired)
    retired = readers
    // Or they would keep the selector and its value alive.
    for (const reader of readers) reader.watcher = GONE
  }

  function follow(watcher: Watcher<S>): void {
    catchUp(channel.state)
    let reads: Trace = 'not now'
    try {
      reads = trace(watcher.selection)
    } catch {
      // The hub meets the error in its own run, and leaves it to React.
    }
    const { readers } = watcher
    // Added before the old ones go, so that the paths they share stay.
    watcher.readers = typeof reads === 'object' ? index.add(watcher, reads) : []
    index.remove(readers)
    watcher.traceable = reads !== 'never'
    if (typeof reads === 'object') loose.delete(watcher)
    else loose.add(watcher)
  }

  function afford(count: number): boolean {
    const affordable = spent + count <= watchers.size * MAX_CREDIT_PER_SELECTOR
    if (affordable) spent += count
    return affordable
  }

  return {
    get size() {
      return watchers.size
    },
    add(selection) {
      if (!watchers.size) {
        active.add(hints)
        notified = selection.version
      }
      const watcher: Watcher<S> = { selection, readers: [], due: false, traceable: true }
      watchers.set(selection, watcher)
      follow(watcher)
      retire([])
    },
    delete(selection) {
      const watcher = watchers.get(selection)
      if (!watcher) return
      watchers.delete(selection)
      loose.delete(watcher)
      retire(watcher.readers)
      watcher.traceable = false
      if (watchers.size) return
      retire([])
      active.delete(hints)
      catchUp(undefined)
      queue = []
    },
    *values(version) {
      catchUp(channel.state)
      // A render in the middle of a batch saw a state that the index may never have.
      if (version > notified + 1) {
        for (const watcher of watchers.values()) {
          if (watcher.selection.version > notified) enqueue(watcher)
        }
      }
      notified = version

      const reached = queue.length
      const isSmall = reached <= FREE_TRACES
      if (isSmall) spent = Math.max(0, spent - watchers.size * CREDIT_PER_SELECTOR)
      const traceReached = isSmall || afford(reached)
      loose.forEach(enqueue)
      const due = queue
      queue = []
      for (const watcher of due) watcher.due = false

      for (let place = 0; place < due.length; place++) {
        const watcher = due[place]!
        // Waking one component may unmount another.
        if (!watcher.traceable && !watchers.has(watcher.selection)) continue
        yield watcher.selection
        if (!watcher.traceable) continue
        if (place < reached ? traceReached : isSmall && afford(1)) follow(watcher)
        else loose.add(watcher)
      }
    },
  }
}
