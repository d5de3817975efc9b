// The tree of all paths that selectors read. Children and readers are linked lists: a scan follows
// few pointers, and a removal takes constant time however many there are.
import type { Read } from './probe.js'
import type { Kind } from './step.js'

export interface Path<W> {
  key: unknown
  /** The value at this path when the tree was last brought up to date. */
  value: unknown
  kind: Kind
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
}

/** One watcher's dependency on one path. */
export interface Reader<W> {
  watcher: W
  path: Path<W>
  whole: boolean
  previous: Reader<W> | undefined
  next: Reader<W> | undefined
}

export const newPath = <W>(
  parent: Path<W> | undefined,
  key: unknown,
  { value, kind }: Pick<Read, 'value' | 'kind'>,
): Path<W> => ({
  key,
  value,
  kind,
  firstChild: undefined,
  next: parent?.firstChild,
  wholeReaders: 0,
  childCount: 0,
  firstReader: undefined,
  previous: undefined,
  parent,
  byKey: undefined,
})

export const findChild = <W>({ byKey, firstChild }: Path<W>, key: unknown): Path<W> | undefined =>
  byKey ? byKey.get(key) : firstChild?.key === key ? firstChild : undefined

export function addChild<W>(parent: Path<W>, key: unknown, read: Read): Path<W> {
  const child = newPath(parent, key, read)
  const { next } = child
  if (next) {
    next.previous = child
    parent.byKey ??= new Map([[next.key, next]])
  }
  parent.byKey?.set(key, child)
  parent.firstChild = child
  parent.childCount++
  return child
}

export function addReader<W>(path: Path<W>, watcher: W, whole: boolean): Reader<W> {
  const reader = { watcher, path, whole, previous: undefined, next: path.firstReader }
  if (reader.next) reader.next.previous = reader
  if (whole) path.wholeReaders++
  return (path.firstReader = reader)
}

/** Removes a reader, and then every path that led only to it. */
export function removeReader<W>(reader: Reader<W>, onRemoved: (path: Path<W>) => void): void {
  let { path } = reader
  if (reader.next) reader.next.previous = reader.previous
  if (reader.previous) reader.previous.next = reader.next
  else path.firstReader = reader.next
  if (reader.whole) path.wholeReaders--

  while (path.parent && !path.firstReader && !path.firstChild) {
    const { parent, previous, next } = path
    if (next) next.previous = previous
    if (previous) previous.next = next
    else parent.firstChild = next
    parent.byKey?.delete(path.key)
    parent.childCount--
    onRemoved(path)
    path = parent
  }
}
