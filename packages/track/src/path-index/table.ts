// Finding one changed row among thousands by walking the tree misses the cache at every step. So a
// path with many children keeps a copy of what is below it in columns, which are read in order.
// The tree stays the truth: a scan only names the paths that are worth a look.
import type { Path } from './paths.js'

type Holder = Record<PropertyKey, unknown>

export interface Columns<W> {
  table: Table<W>
  paths: Path<W>[]
  holders: Holder[]
  keys: PropertyKey[]
  values: unknown[]
  /** Some value has been 0, which `!==` does not tell from -0. */
  hasZero: boolean
}

export interface Table<W> {
  /** The children of the path that has the table. */
  items: Columns<W>
  /** Their descendants, down to any with a table of its own. */
  inner: Columns<W>
}

/** Equal to nothing in the state, so that every scan names the path. */
const ALWAYS: Holder = {}

export function createTable<W>(): Table<W> {
  const table = {} as Table<W>
  const columns = (): Columns<W> => ({
    table,
    paths: [],
    holders: [],
    keys: [],
    values: [],
    hasZero: false,
  })
  return Object.assign(table, { items: columns(), inner: columns() })
}

/** Whether reading one property of the parent's value settles if the path needs a look. */
const isOneProperty = <W>({ parent, key, value, wholeReaders, table }: Path<W>): boolean =>
  (parent!.kind === 'Object' || (parent!.kind === 'Array' && typeof key === 'number')) &&
  value !== undefined &&
  !wholeReaders &&
  !table

/** Copies a path into its columns, after any change to it or to its parent's value. */
export function rewrite<W>(path: Path<W>): void {
  const { columns, slot, parent, key, value } = path
  if (!columns) return
  const isSimple = isOneProperty(path)
  const isItem = columns === columns.table.items
  columns.holders[slot] = isSimple && !isItem ? (parent!.value as Holder) : ALWAYS
  columns.keys[slot] = isSimple ? (key as PropertyKey) : 0
  columns.values[slot] = isSimple ? value : ALWAYS
  columns.hasZero ||= value === 0
}

export function enter<W>(path: Path<W>, columns: Columns<W> | undefined): void {
  if (!columns) return
  path.columns = columns
  path.slot = columns.paths.push(path) - 1
  rewrite(path)
}

export function leave<W>(path: Path<W>): void {
  const { columns, slot } = path
  if (!columns) return
  path.columns = undefined
  columns.holders.pop()
  columns.keys.pop()
  columns.values.pop()
  const last = columns.paths.pop()!
  if (last === path) return
  columns.paths[slot] = last
  last.slot = slot
  rewrite(last)
}

/** For items among which `!==` would miss a change. `Object.is` alone takes twice as long. */
function scanExactly<W>({ paths, keys, values }: Columns<W>, holder: object): Path<W>[] {
  const found: Path<W>[] = []
  for (let slot = 0, { length } = paths; slot < length; slot++) {
    const now = (holder as Holder)[keys[slot]!]
    if (now === 0 ? !Object.is(now, values[slot]) : now !== values[slot]) found.push(paths[slot]!)
  }
  return found
}

// The scans are separate functions so that the engine specialises each for its own kind of
// holder. A getter may throw; then every path is worth a look.

function scanArray<W>(items: Columns<W>, array: unknown[]): Path<W>[] {
  const { paths, keys, values } = items
  if (items.hasZero) return scanExactly(items, array)
  const found: Path<W>[] = []
  for (let slot = 0, { length } = paths; slot < length; slot++) {
    if (array[keys[slot] as number] !== values[slot]) found.push(paths[slot]!)
  }
  return found
}

function scanRecord<W>(items: Columns<W>, record: object): Path<W>[] {
  const { paths, keys, values } = items
  const found: Path<W>[] = []
  try {
    if (items.hasZero) return scanExactly(items, record)
    for (let slot = 0, { length } = paths; slot < length; slot++) {
      if ((record as Holder)[keys[slot]!] !== values[slot]) found.push(paths[slot]!)
    }
  } catch {
    return paths
  }
  return found
}

/** V8 copies a frozen array several times faster than it reads the items one by one. */
const readable = (array: unknown[], reads: number): unknown[] =>
  Object.isExtensible(array) || array.length > reads * 8 ? array : [...array]

/** The children of `list` that may differ from what its value now holds. */
export function scanItems<W>({ kind, value }: Path<W>, items: Columns<W>): Path<W>[] {
  if (kind === 'Array') return scanArray(items, readable(value as unknown[], items.paths.length))
  return kind === 'Object' ? scanRecord(items, value as object) : items.paths
}

/** The paths below the items of a list that may have been changed in place. */
export function scanInner<W>({ paths, holders, keys, values }: Columns<W>): Path<W>[] {
  const found: Path<W>[] = []
  try {
    for (let slot = 0; slot < paths.length; slot++) {
      // Misses only a 0 that was turned into -0 in place.
      if (holders[slot]![keys[slot]!] !== values[slot]) found.push(paths[slot]!)
    }
  } catch {
    return paths
  }
  return found
}
