import { isObject } from '@stapel/core/internal'
import type { Chain } from '../trace/chain.js'
import { isSettled } from '../contents.js'
import {
  addChild,
  addReader,
  assign,
  findChild,
  newPath,
  removeReader,
  type Path,
  type Reader,
} from './paths.js'
import type { Read } from '../trace/probe.js'
import { step } from './step.js'
import { scanArray, scanInner, scanRecord } from './table.js'

type Fields = Record<string, unknown>

/** What the calls of `set` since the last update tell about changes made in place. */
export interface Hints {
  /** Some mutable object was set again, so anything may have changed inside. */
  setAgain: boolean
  /** How many there were. */
  sets: number
  /** Slices that `set` made. What they took over from the old one was not touched. */
  merged: WeakSet<object>
}

/** Knows who reads which path, and finds those that a new state affects. */
export interface PathIndex<W> {
  /** Adds reads of the state that was last passed to `update`. */
  add(watcher: W, reads: Read | Chain): Reader<W>[]
  remove(readers: Reader<W>[]): void
  update(state: unknown, hints: Hints): void
}

// An object may be at two paths, be mutated, and be set again at one. So each update also compares
// this many values that nothing points to, which covers small parts such as a selected row.
const SPARE_CHECKS = 64

// Looking inside every item of a longer list would double the cost of replacing one.
const LONG_LIST = 1000

/** V8 copies a frozen array several times faster than it reads the items one by one. */
const readable = (array: unknown[], reads: number): unknown[] =>
  Object.isExtensible(array) || array.length > reads * 8 ? array : [...array]

/** Whether a small record was swapped for an equal one, which has a point only if identity matters. */
function isTwin<W>({ kind, value, table, firstChild }: Path<W>, before: unknown): boolean {
  if (kind !== 'object' || table || firstChild?.kind !== 'primitive') return false
  const [old, now] = [before, value] as [Fields, Fields]
  try {
    for (const key in now) if (!Object.is(now[key], old[key])) return false
  } catch {
    // A getter threw.
  }
  return true
}

export function createPathIndex<W>(hit: (watcher: W) => void): PathIndex<W> {
  const root = newPath<W>(undefined, undefined, undefined)
  const derived = new Set<Path<W>>()
  // A selector can compare only with an object that it has got hold of. One that was at some path
  // before, or comes back after an undo, may be such an object.
  const seen = new WeakSet<object>()
  let hints: Hints = { setAgain: false, sets: 0, merged: new WeakSet() }
  let spare = 0

  function hitReaders(path: Path<W>, onlyWhole: boolean): void {
    for (let reader = path.firstReader; reader; reader = reader.next) {
      if (reader.whole || !onlyWhole) hit(reader.watcher)
    }
  }

  function hitBelow(path: Path<W>, exceptLists = false): void {
    if (exceptLists && path.table) return
    for (let child = path.firstChild; child; child = child.next) {
      hitReaders(child, false)
      hitBelow(child, exceptLists)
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

  /** `suspect`: an object that is still the same may have been changed in place. */
  function compare(path: Path<W>, suspect: boolean, alsoBelow: boolean): void {
    const value = valueAt(path.parent!, path.key)
    if (!Object.is(value, path.value)) return replace(path, value)
    if (!isObject(value)) return
    if (suspect && !path.settled) {
      path.settled = isSettled(value)
      hitReaders(path, true)
      if (alsoBelow) compareChildren(path, true)
    } else if (alsoBelow && path.childCount <= spare) {
      spare -= path.childCount
      compareChildren(path, false)
    }
  }

  /** Whether one `set` put a new object in a long list, and so is taken not to have mutated the rest. */
  function isCopyOnWrite(list: Path<W>, candidates: Path<W>[]): boolean {
    if (list.childCount <= LONG_LIST || hints.setAgain || hints.sets > 1) return false
    return candidates.some(({ key }) => {
      const item = valueAt(list, key)
      return isObject(item) && !seen.has(item)
    })
  }

  function compareChildren(path: Path<W>, suspect: boolean): void {
    const { table, kind, value } = path
    if (!table) {
      for (let child = path.firstChild; child; child = child.next) compare(child, suspect, true)
      return
    }
    const { items, inner } = table
    const candidates =
      kind === 'array'
        ? scanArray(items, readable(value as unknown[], path.childCount))
        : kind === 'object'
          ? scanRecord(items, value as object)
          : items.paths
    const lookInside = suspect && !isCopyOnWrite(path, candidates)
    for (const item of candidates) compare(item, suspect, !!item.table)
    if (lookInside) for (const below of scanInner(inner)) compare(below, true, !!below.table)
  }

  function replace(path: Path<W>, value: unknown): void {
    const { value: before, kind, settled } = path
    assign(path, value)
    hitReaders(path, false)
    if (path.kind !== kind) hitBelow(path)
    // The rows of a long list are spared, or each undo would reach them all.
    else if (seen.has(value as object) || isTwin(path, before)) hitBelow(path, true)
    if (isObject(value)) seen.add(value)
    if (!path.firstChild) return
    const isNew = hints.setAgain || !hints.merged.has(value as object)
    compareChildren(path, isNew && !(settled && path.settled))
  }

  /** The path under `key`, at which a selector has just found `value`. */
  function reach(parent: Path<W>, key: unknown, value: unknown): Path<W> {
    const child = findChild(parent, key)
    if (!child) {
      if (isObject(value)) seen.add(value)
      return addChild(parent, key, value)
    }
    // It was changed in place, and the earlier readers have yet to see that.
    if (!Object.is(child.value, value)) replace(child, value)
    return child
  }

  function insert(path: Path<W>, read: Read, watcher: W, readers: Reader<W>[]): void {
    if (read.derived && path.parent !== root) derived.add(path)
    if (read.whole || read.pinned || !read.children) {
      readers.push(addReader(path, watcher, read.whole))
    }
    // Getters below a whole object still need a look of their own.
    read.children?.forEach((childRead, key) => {
      if (read.whole && childRead.kind === 'primitive' && !childRead.derived) return
      insert(reach(path, key, childRead.value), childRead, watcher, readers)
    })
  }

  const forget = (path: Path<W>): unknown => derived.delete(path)

  return {
    add(watcher, reads) {
      if (Array.isArray(reads)) {
        let path = root
        for (const key of reads) path = reach(path, key, valueAt(path, key))
        return [addReader(path, watcher, false)]
      }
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
      assign(root, state)
      if (root.kind !== kind) hitBelow(root)
      // An array, Map or Set is never merged, so all of it was set.
      compareChildren(root, hints.setAgain || root.kind !== 'object')
      for (const path of derived) compare(path, false, false)
    },
  }
}
