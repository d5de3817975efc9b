// Finding one changed row among thousands by walking the tree misses the cache at every step. So a
// path with many children keeps a copy of what is below it in columns, which are read in order.
// The tree stays the truth: a scan only names the paths that are worth a look.
import { ABSENT } from '@stapel/core/internal'
import type { Path } from './paths.js'

export type Holder = Record<PropertyKey, unknown>

export interface Columns<W> {
  table: Table<W>
  paths: Path<W>[]
  holders: Holder[]
  keys: PropertyKey[]
  values: unknown[]
}

export interface Table<W> {
  /** The children of the path that has the table. */
  items: Columns<W>
  /** Their descendants, down to any with a table of its own. */
  inner: Columns<W>
  /** The items that every scan has to name. */
  irregular: Set<Path<W>>
  /** For an array of which much is read: a copy, which agrees with the value of every item. */
  copy: unknown[] | undefined
  /** The copy has held nothing but objects. */
  onlyObjects: boolean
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
  })
  return Object.assign(table, {
    items: columns(),
    inner: columns(),
    irregular: new Set(),
    copy: undefined,
    onlyObjects: false,
  })
}

/** Whether reading one property of the parent's value settles if the path needs a look. */
const isOneProperty = <W>({ parent, key, value, wholeReaders, table }: Path<W>): boolean =>
  (parent!.kind === 'Object' || (parent!.kind === 'Array' && typeof key === 'number')) &&
  value !== undefined &&
  value !== ABSENT &&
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
  if (isItem) noteItem(columns.table, path, isSimple)
}

function noteItem<W>(table: Table<W>, item: Path<W>, isSimple: boolean): void {
  const { irregular, copy } = table
  if (!isSimple) return void irregular.add(item)
  if (irregular.size) irregular.delete(item)
  // The array was changed in place since it was copied.
  if (copy && !Object.is(copy[item.key as number], item.value)) table.copy = undefined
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
  columns.table.irregular.delete(path)
  columns.holders.pop()
  columns.keys.pop()
  columns.values.pop()
  const last = columns.paths.pop()!
  if (last === path) return
  columns.paths[slot] = last
  last.slot = slot
  rewrite(last)
}
