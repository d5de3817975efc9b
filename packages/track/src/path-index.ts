import { isObject } from '@stapel/core/internal'
import { isSettled } from './contents.js'
import {
  addChild,
  addReader,
  findChild,
  newPath,
  removeReader,
  type Path,
  type Reader,
} from './paths.js'
import type { Read } from './probe.js'
import { kindOf, step } from './step.js'

/** What the calls of `set` since the last update tell about changes made in place. */
export interface Hints {
  /** Some mutable object was set again, so anything may have changed inside. */
  setAgain: boolean
  /** States and slices that `set` made. What they took over from the old one was not touched. */
  merged: Set<unknown>
}

/** Knows who reads which path, and finds those that a new state affects. */
export interface PathIndex<W> {
  /** Adds reads of the state that was last passed to `update`. */
  add(watcher: W, reads: Read): Reader<W>[]
  remove(readers: Reader<W>[]): void
  update(state: unknown, hints: Hints): void
}

// An object may be at two paths, be mutated, and be set again at one. So each update also compares
// this many values that nothing points to, which covers small parts such as a selected row.
const SPARE_CHECKS = 64
// Below this many children, comparing them is cheaper than finding out whether that is needed.
const FEW = 8

const isComparable = <W>(path: Path<W>, before: object, after: unknown[]): before is unknown[] =>
  Array.isArray(before) &&
  before.length === after.length &&
  after.length < path.childCount * FEW &&
  isSettled(before)

export function createPathIndex<W>(hit: (watcher: W) => void): PathIndex<W> {
  const root = newPath<W>(undefined, undefined, { value: undefined, kind: 'primitive' })
  const derived = new Set<Path<W>>()
  // A selector can compare only with an object that it has got hold of. One that comes back, as
  // after an undo, may be such an object.
  const replaced = new WeakSet<object>()
  let hints: Hints = { setAgain: false, merged: new Set() }
  let spare = 0

  function hitReaders(path: Path<W>, onlyWhole: boolean): void {
    for (let reader = path.firstReader; reader; reader = reader.next) {
      if (reader.whole || !onlyWhole) hit(reader.watcher)
    }
  }

  function hitBelow(path: Path<W>): void {
    for (let child = path.firstChild; child; child = child.next) {
      hitReaders(child, false)
      hitBelow(child)
    }
  }

  function valueAt({ kind, value }: Path<W>, key: unknown): unknown {
    try {
      return step(kind, value, key)
    } catch (error) {
      // A getter threw. The readers meet the error themselves.
      return { error }
    }
  }

  /** `suspect`: children that are the same objects as before may have been changed in place. */
  function compareChildren(path: Path<W>, suspect: boolean): void {
    for (let child = path.firstChild; child; child = child.next) {
      const value = valueAt(path, child.key)
      if (!Object.is(value, child.value)) replace(child, value)
      else if (suspect) {
        if (child.wholeReaders && !isSettled(value as object)) hitReaders(child, true)
        if (child.firstChild && (child.childCount < FEW || !isSettled(value as object))) {
          compareChildren(child, true)
        }
      } else if (spare > 0 && child.firstChild && child.childCount <= spare) {
        spare -= child.childCount
        compareChildren(child, false)
      }
    }
  }

  /** Two frozen arrays can be compared side by side, which is much faster than by the tree. */
  function compareItems(path: Path<W>, before: unknown[], after: unknown[]): void {
    for (let index = 0; index < after.length; index++) {
      const child = !Object.is(before[index], after[index]) && findChild(path, index)
      if (child) refresh(child)
    }
  }

  function refresh(path: Path<W>): void {
    const value = valueAt(path.parent!, path.key)
    if (!Object.is(value, path.value)) replace(path, value)
  }

  function replace(path: Path<W>, value: unknown): void {
    const { value: before, kind } = path
    path.value = value
    path.kind = kindOf(value)
    hitReaders(path, false)
    if (isObject(before)) replaced.add(before)
    if (!path.firstChild) return
    if (path.kind !== kind || replaced.has(value as object)) hitBelow(path)
    if (!isObject(value) || !isObject(before)) return compareChildren(path, false)
    if (!isSettled(value)) compareChildren(path, hints.setAgain || !hints.merged.has(value))
    else if (Array.isArray(value) && isComparable(path, before, value))
      compareItems(path, before, value)
    else compareChildren(path, false)
  }

  function insert(path: Path<W>, read: Read, watcher: W, readers: Reader<W>[]): void {
    if (read.derived && path.parent !== root) derived.add(path)
    if (read.whole || read.pinned || !read.children) {
      readers.push(addReader(path, watcher, read.whole))
    }
    // Getters below a whole object still need a look of their own.
    read.children?.forEach((childRead, key) => {
      if (read.whole && childRead.kind === 'primitive' && !childRead.derived) return
      const child = findChild(path, key) ?? addChild(path, key, childRead)
      // It was changed in place, and the earlier readers have yet to see that.
      if (!Object.is(child.value, childRead.value)) replace(child, childRead.value)
      insert(child, childRead, watcher, readers)
    })
  }

  const forget = (path: Path<W>): unknown => derived.delete(path)

  return {
    add(watcher, reads) {
      const readers: Reader<W>[] = []
      insert(root, reads, watcher, readers)
      // A copy has no spare capacity, which adds up over a long list.
      return readers.slice()
    },
    remove: (readers) => readers.forEach((reader) => removeReader(reader, forget)),
    update(state, given) {
      const { kind } = root
      hints = given
      spare = SPARE_CHECKS
      root.value = state
      root.kind = kindOf(state)
      if (root.kind !== kind) hitBelow(root)
      // An array, Map or Set is never merged, so all of it was set.
      compareChildren(root, hints.setAgain || root.kind !== 'object')
      derived.forEach(refresh)
    },
  }
}
