// The tree of all paths that selectors read. Children and readers are linked lists, so that a
// removal takes constant time however many there are.
import { isSettled } from '@stapel/core/internal'
import { kindOf, step, type Kind } from './step.js'
import { createTable, enter, leave, rewrite, type Columns, type Table } from './table.js'

/** With this many children, a path is a long list, and gets a table. */
export const MANY = 32

export interface Path<W> {
  key: unknown
  /** The value at this path when the tree was last brought up to date. */
  value: unknown
  kind: Kind
  /** The value was immutable when it was last compared. Being so now would not prove it unchanged. */
  settled: boolean
  firstChild: Path<W> | undefined
  next: Path<W> | undefined
  /** How many of the readers depend on the contents, and not just on the reference. */
  wholeReaders: number
  childCount: number
  firstReader: Reader<W> | undefined
  previous: Path<W> | undefined
  parent: Path<W> | undefined
  /** The children by key, once there are several. */
  byKey: Map<unknown, Path<W>> | undefined
  table: Table<W> | undefined
  /** Where the path is in the table of an ancestor. */
  columns: Columns<W> | undefined
  slot: number
}

/**
 * What a watcher depends on at a path.
 * - `walk`: the value, reached by a selector that is known to compare nothing on the way.
 * - `value`: the value, reached by any other selector.
 * - `identity`: an object that the selector reads from, and so may have compared with another.
 * - `whole`: the value and anything inside it.
 */
export type Need = 'walk' | 'value' | 'identity' | 'whole'

/** One watcher's dependency on one path. */
export interface Reader<W> {
  watcher: W
  path: Path<W>
  need: Need
  /** Among the readers of the path. */
  previous: Reader<W> | undefined
  next: Reader<W> | undefined
  /** The watcher's next reader. */
  sibling: Reader<W> | undefined
}

export const newPath = <W>(parent: Path<W> | undefined, key: unknown, value: unknown): Path<W> => ({
  key,
  value,
  kind: kindOf(value),
  settled: isSettled(value),
  firstChild: undefined,
  next: parent?.firstChild,
  wholeReaders: 0,
  childCount: 0,
  firstReader: undefined,
  previous: undefined,
  parent,
  byKey: undefined,
  table: undefined,
  columns: undefined,
  slot: 0,
})

export function findChild<W>({ byKey, firstChild }: Path<W>, key: unknown): Path<W> | undefined {
  if (byKey) return byKey.get(key)
  // As a Map compares keys.
  return firstChild?.key === key || Object.is(firstChild?.key, key) ? firstChild : undefined
}

/** What the value of `path` holds under `key` now. */
export function valueAt<W>({ kind, value }: Path<W>, key: unknown): unknown {
  try {
    return step(kind, value, key)
  } catch (error) {
    // A getter threw. This equals no earlier value, so the readers run and meet the error themselves.
    return { error }
  }
}

export const keysTo = <W>({ parent, key }: Path<W>): unknown[] =>
  parent ? [...keysTo(parent), key] : []

export function addChild<W>(parent: Path<W>, key: unknown, value: unknown): Path<W> {
  const child = newPath(parent, key, value)
  const { next } = child
  if (next) {
    next.previous = child
    parent.byKey ??= new Map([[next.key, next]])
  }
  parent.byKey?.set(key, child)
  parent.firstChild = child
  enter(child, columnsBelow(parent))
  if (++parent.childCount >= MANY && !parent.table) {
    parent.table = createTable()
    rewrite(parent)
    moveBelow(parent)
  }
  return child
}

const columnsBelow = <W>(path: Path<W>): Columns<W> | undefined =>
  path.table?.items ?? path.columns?.table.inner

function moveBelow<W>(path: Path<W>): void {
  for (let child = path.firstChild; child; child = child.next) {
    leave(child)
    enter(child, columnsBelow(path))
    if (!child.table) moveBelow(child)
  }
}

export function assign<W>(path: Path<W>, value: unknown): void {
  const { kind } = path
  path.value = value
  path.kind = kindOf(value)
  path.settled = isSettled(value)
  rewrite(path)
  // The items of a table do not hold their parent's value, which spares rewriting them all.
  if (path.table ? path.kind !== kind : path.columns) {
    for (let child = path.firstChild; child; child = child.next) rewrite(child)
  }
}

export function addReader<W>(
  path: Path<W>,
  watcher: W,
  need: Need,
  sibling?: Reader<W>,
): Reader<W> {
  const reader = { watcher, path, need, previous: undefined, next: path.firstReader, sibling }
  if (reader.next) reader.next.previous = reader
  if (need === 'whole' && !path.wholeReaders++) rewrite(path)
  return (path.firstReader = reader)
}

/** Removes a reader, and then every path that led only to it, also from `derived`. */
export function removeReader<W>(reader: Reader<W>, derived: Set<Path<W>>): void {
  let { path } = reader
  if (reader.next) reader.next.previous = reader.previous
  if (reader.previous) reader.previous.next = reader.next
  else path.firstReader = reader.next
  if (reader.need === 'whole' && !--path.wholeReaders) rewrite(path)

  while (path.parent && !path.firstReader && !path.firstChild) {
    const { parent, previous, next } = path
    if (next) next.previous = previous
    if (previous) previous.next = next
    else parent.firstChild = next
    parent.byKey?.delete(path.key)
    parent.childCount--
    leave(path)
    if (derived.size) derived.delete(path)
    path = parent
  }
}
