import type { Channel } from '@stapel/core/internal'
import type { Chain } from '../trace/chain.js'
import type { Read } from '../trace/probe.js'
import { Comparison } from './comparison.js'
import type { Hints } from './hints.js'
import {
  addChild,
  addReader,
  findChild,
  newPath,
  removeReader,
  valueAt,
  type Path,
  type Reader,
} from './paths.js'
import { isGetter } from './step.js'

/** The first of a watcher's readers, which leads to the others. */
export type Readers<W> = Reader<W> | undefined

/**
 * Knows who reads which path, and calls `hit` for those that a new state affects. What is added
 * must have been read from the state that was last passed to `update`.
 */
export class PathIndex<W> {
  private root = newPath<W>(undefined, undefined, undefined)
  private comparison: Comparison<W>

  constructor(channel: Channel, hit: (watcher: W) => void) {
    this.comparison = new Comparison(channel, hit)
  }

  update(state: unknown, hints: Hints): void {
    this.comparison.update(this.root, state, hints)
  }

  addChain(watcher: W, chain: Chain): Readers<W> {
    let path = this.root
    for (const key of chain) path = this.reach(path, key, valueAt(path, key))
    return addReader(path, watcher, 'walk')
  }

  addReads(watcher: W, reads: Read): Readers<W> {
    this.comparison.hasComparers = true
    return this.insert(this.root, reads, watcher, undefined)
  }

  /** Whether these are of a walk that still takes the same path, and so need not be traced again. */
  isStillWalk(readers: Readers<W>): boolean {
    if (readers?.need !== 'walk') return false
    // It may have been cut short at a primitive, and go on now.
    const { kind, value } = readers.path
    if (kind !== 'Primitive' || typeof value === 'function') return false
    for (let { path } = readers; path.parent; path = path.parent) {
      if (isGetter(path.parent.kind, path.parent.value, path.key)) return false
    }
    return true
  }

  remove(readers: Readers<W>): void {
    for (let reader = readers; reader; reader = reader.sibling) {
      removeReader(reader, this.comparison.derived)
    }
  }

  /** The path under `key`, at which a selector has just found `value`. */
  private reach(parent: Path<W>, key: unknown, value: unknown): Path<W> {
    const child = findChild(parent, key)
    if (!child) {
      const added = addChild(parent, key, value)
      this.comparison.admit(added)
      return added
    }
    // It was changed in place, and the earlier readers have yet to see that.
    if (!Object.is(child.value, value)) this.comparison.replace(child, value)
    return child
  }

  /** Returns `earlier` with the readers for `read` and for what is below it in front. */
  private insert(path: Path<W>, read: Read, watcher: W, earlier: Readers<W>): Readers<W> {
    if (read.derived && path.parent !== this.root) this.comparison.derived.add(path)
    const need = read.whole ? 'whole' : read.children ? read.pin : 'value'
    let readers = need ? addReader(path, watcher, need, earlier) : earlier
    read.children?.forEach((child, key) => {
      // Below a whole object, only a getter or another object can change while that one stays.
      if (read.whole && child.kind === 'Primitive' && !child.derived) return
      readers = this.insert(this.reach(path, key, child.value), child, watcher, readers)
    })
    return readers
  }
}
