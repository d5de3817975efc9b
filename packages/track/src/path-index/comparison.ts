// Brings the tree of paths up to date with a new state, and names the watchers that this affects.
//
// Invariant: between updates, each path holds the value that its readers last saw there. An update
// goes down wherever a reference differs. Where it is the same, the object may still have been
// mutated, and `Trust` says how hard to look.
import { changedKeys, DEV, isObject, isSettled, type Channel } from '@stapel/core/internal'
import { warnOfLuck } from '../checks/warnings.js'
import { hitComparers, isList, isLongList, looksConstant } from './comparers.js'
import { noHints, type Hints } from './hints.js'
import { assign, findChild, valueAt, type Need, type Path } from './paths.js'
import { scanInner, scanItems } from './scans.js'
import { SIZE } from './step.js'
import type { Table } from './table.js'

/**
 * How far the children of an object can be trusted not to have been mutated.
 * - `suspect`: the update set the object, so they may have been.
 * - `trusted`: the object is a new one that Stapel made, or is frozen.
 * - `untouched`: nothing points to the object, and it is looked into only because it is small.
 */
type Trust = 'suspect' | 'trusted' | 'untouched'

/** An object was at some path before, was just made by Stapel for a slice, or is the app's own. */
type Source = 'seen' | 'made' | 'unknown'

// An object may be at two paths, be mutated, and be set again at one. So each update also compares
// this many values that nothing points to, which covers small parts such as a selected row.
const SPARE_CHECKS = 64

/** Looking inside every item of a longer list would double the cost of replacing one. */
const MAX_INSPECTED = 1000

/**
 * Whether only a selector that compares can need to know that the value at `path` was seen: it is a
 * collection, a row of one, or a long array that is no item itself. Remembering slows the garbage collector.
 */
const onlyComparersAsk = <W>({ kind, parent, table, columns }: Path<W>): boolean =>
  kind === 'Collection' ||
  parent!.kind === 'Collection' ||
  (kind === 'Array' && !!table && !columns)

export class Comparison<W> {
  /** Paths below the top level whose value comes from a getter, and so can change while its holder stays. */
  readonly derived: Set<Path<W>> = new Set()
  /** Objects that have been at some path. A selector may hold one of them. */
  private seen: WeakSet<object> = new WeakSet()
  /** Whether any watcher is, or was, more than a plain walk. */
  hasComparers = false
  private hints = noHints()
  private spare = 0

  constructor(
    private channel: Channel,
    private hit: (watcher: W) => void,
  ) {}

  update(root: Path<W>, state: unknown, hints: Hints): void {
    const { kind } = root
    this.hints = hints
    this.spare = SPARE_CHECKS
    assign(root, state)
    if (root.kind !== kind) this.hitBelow(root)
    else if (hints.swapped && this.hasComparers) hitComparers(root, isLongList, this.hit)
    // Only a plain object is merged. Of any other state, all was set.
    this.compareChildren(root, hints.setAgain || root.kind !== 'Object' ? 'suspect' : 'trusted')
    if (this.derived.size) {
      for (const path of this.derived) this.compare(path, 'trusted', false)
    }
    // Or it would keep those slices alive.
    hints.made = undefined
  }

  /** Gives `path` a value that is not the one it had. */
  replace(path: Path<W>, value: unknown): void {
    const { value: before, kind, settled } = path
    assign(path, value)
    const source = this.admit(path)
    this.hitReaders(path, source === 'made' ? 'identity' : undefined)
    if (!path.firstChild) return

    if (path.kind !== kind) this.hitBelow(path)
    else if (this.hasComparers) this.hitComparersOf(path, source)
    const isIntact = (settled && path.settled) || (source === 'made' && !this.hints.setAgain)
    if (kind === 'Collection' && path.kind === kind) this.compareRows(path, before as object)
    else this.compareChildren(path, isIntact ? 'trusted' : 'suspect')
  }

  /** Tells where the value that has just arrived at `path` comes from. From now on, it has been seen. */
  admit(path: Path<W>): Source {
    const { value } = path
    if (!isObject(value)) return 'unknown'
    if (this.hasComparers || !onlyComparersAsk(path)) {
      if (this.seen.has(value)) return 'seen'
      this.seen.add(value)
    }
    return this.hints.made?.has(value) ? 'made' : 'unknown'
  }

  private hitReaders(path: Path<W>, except?: Need): void {
    for (let reader = path.firstReader; reader; reader = reader.next) {
      if (reader.need !== except) this.hit(reader.watcher)
    }
  }

  /** For a value of another kind, in which no walk is known to take the same steps. */
  private hitBelow(path: Path<W>): void {
    for (let child = path.firstChild; child; child = child.next) {
      for (let reader = child.firstReader; reader; reader = reader.next) {
        if (reader.need === 'walk') reader.need = 'value'
        this.hit(reader.watcher)
      }
      this.hitBelow(child)
    }
  }

  /** The rows of a long list are spared even when an earlier list is back, or each undo would reach them all. */
  private hitComparersOf(path: Path<W>, source: Source): void {
    if (source === 'made' || isLongList(path)) return
    if (source === 'seen' || looksConstant(path, this.channel.initial))
      hitComparers(path, isLongList, this.hit)
    else if (!isList(path)) hitComparers(path, isList, this.hit)
  }

  /** `alsoBelow` is false where a table covers what is below the path. */
  private compare(path: Path<W>, trust: Trust, alsoBelow: boolean): void {
    const value = valueAt(path.parent!, path.key)
    if (!Object.is(value, path.value)) {
      if (DEV && trust === 'untouched' && !this.derived.has(path)) {
        warnOfLuck(this.channel, path, `no update set it`, SPARE_CHECKS)
      }
      this.replace(path, value)
    } else if (isObject(value)) this.lookInside(path, trust, alsoBelow)
  }

  /** For an object that is the one that `path` had. */
  private lookInside(path: Path<W>, trust: Trust, alsoBelow: boolean): void {
    if (path.settled && !(this.hints.refresh && path.kind === 'Collection')) return
    if (trust === 'suspect') {
      path.settled = isSettled(path.value)
      for (let reader = path.firstReader; path.wholeReaders && reader; reader = reader.next) {
        if (reader.need === 'whole') this.hit(reader.watcher)
      }
      if (alsoBelow) this.compareChildren(path, 'suspect')
    } else if (alsoBelow && path.childCount <= this.spare) {
      this.spare -= path.childCount
      this.compareChildren(path, 'untouched')
    }
  }

  private compareChildren(path: Path<W>, trust: Trust): void {
    if (path.table) return this.compareItems(path, path.table, trust)
    for (let child = path.firstChild; child; child = child.next) this.compare(child, trust, true)
  }

  /** Two versions of a collection know their difference, so the other rows need no look. */
  private compareRows(path: Path<W>, before: object): void {
    if (this.hints.refresh) return this.compareChildren(path, 'suspect')
    for (const key of changedKeys(before, path.value as object)) this.compareAt(path, key)
    this.compareAt(path, SIZE)
  }

  private compareAt(parent: Path<W>, key: unknown): void {
    const path = findChild(parent, key)
    if (path) this.compare(path, 'trusted', false)
  }

  private compareItems(list: Path<W>, table: Table<W>, trust: Trust): void {
    const candidates = scanItems(list, table)
    const isEdit = trust === 'suspect' && this.bringsNewItem(list, candidates)
    for (const item of candidates) this.compare(item, trust, !!item.table)
    if (trust === 'trusted' || (isEdit && list.childCount > MAX_INSPECTED)) return
    for (const below of scanInner(table.inner)) {
      if (DEV && isEdit && this.isMutated(below)) {
        warnOfLuck(this.channel, below, 'the update put a new item in its list', MAX_INSPECTED)
      }
      this.compare(below, trust, !!below.table)
    }
  }

  /** Whether one `set` put a new object in the list, which is how code works that mutates nothing. */
  private bringsNewItem(list: Path<W>, candidates: Path<W>[]): boolean {
    if (this.hints.setAgain || this.hints.sets > 1) return false
    return candidates.some(({ key }) => {
      const item = valueAt(list, key)
      return isObject(item) && !this.seen.has(item)
    })
  }

  private isMutated(path: Path<W>): boolean {
    return !this.derived.has(path) && !Object.is(valueAt(path.parent!, path.key), path.value)
  }
}
