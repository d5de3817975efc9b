// The face of a table: a ReadonlyMap for the app, and a `CollectionKind` for the other packages.
import {
  COLLECTION,
  equal,
  isCollection,
  kindOf,
  TAG,
  type AnyCollection,
  type CollectionKind,
  type Entries,
  type Row,
} from '@stapel/core/internal'
import { entriesOf, fromCloned, tagProperty } from './cloning.js'
import { undraftedKey, withoutDrafts } from './drafts.js'
import { mergeTables } from './merge.js'
import { place, rowsAt } from './placing.js'
import { changesBetween, leavesOf } from './row-tree.js'
import {
  buildTable,
  haveSameKeys,
  keysThatDiffer,
  put,
  remove,
  rowOf,
  rowsOf,
  type Table,
} from './table.js'

// A property and not a private field, so that the methods also work through a Proxy.
const TABLE: unique symbol = /* @__PURE__ */ Symbol('table')

const tableOf = (collection: unknown): Table => (collection as Collection)[TABLE]

const versionOf = (collection: AnyCollection, table: Table): AnyCollection =>
  table === tableOf(collection) ? collection : new Collection(table)

function valueOf({ key, value }: Row): unknown {
  kind.reader?.(key, value)
  return value
}

function* generate<T>(table: Table, pick: (row: Row) => T): Generator<T, undefined> {
  for (const leaf of leavesOf(table.tree)) for (const row of leaf) if (row) yield pick(row)
}

/** Like a Map's iterator it has no `return`, so it goes on where a `break` or a destructuring left it. */
const iterate = <T>(table: Table, pick: (row: Row) => T): Generator<T, undefined> =>
  Object.defineProperty(generate(table, pick), 'return', { value: undefined })

// Those that Node is printing. It cannot see a cycle through one, since each is printed by a new call.
const inspected = /* @__PURE__ */ new Set<object>()

class Collection implements AnyCollection {
  declare readonly [TABLE]: Table

  constructor(table: Table) {
    Object.defineProperty(this, TAG, tagProperty)
    Object.freeze(Object.defineProperty(this, TABLE, { value: table }))
  }

  get size(): number {
    return this[TABLE].size
  }

  has(key: unknown): boolean {
    return !!rowOf(this[TABLE], key)
  }

  get(key: unknown): unknown {
    const row = rowOf(this[TABLE], key)
    return row && valueOf(row)
  }

  with(key: unknown, value: unknown): AnyCollection {
    return versionOf(this, put(this[TABLE], undraftedKey(key), withoutDrafts(value)))
  }

  without(key: unknown): AnyCollection {
    return versionOf(this, remove(this[TABLE], undraftedKey(key)))
  }

  keys(): Generator<unknown, undefined> {
    return iterate(this[TABLE], (row) => row.key)
  }

  values(): Generator<unknown, undefined> {
    return iterate(this[TABLE], valueOf)
  }

  entries(): Generator<[unknown, unknown], undefined> {
    return iterate(this[TABLE], (row) => [row.key, valueOf(row)])
  }

  [Symbol.iterator](): Generator<[unknown, unknown], undefined> {
    return this.entries()
  }

  forEach(visit: (value: unknown, key: unknown, map: this) => void, thisArg?: unknown): void {
    for (const leaf of leavesOf(this[TABLE].tree)) {
      for (const row of leaf) if (row) visit.call(thisArg, valueOf(row), row.key, this)
    }
  }

  toJSON(): [unknown, unknown][] {
    return [...this]
  }

  /** Without one of its own, `fast-deep-equal` and its kin find no keys, and call any two equal. */
  valueOf(): this {
    return this
  }

  get [Symbol.toStringTag](): string {
    return 'Collection'
  }

  get [COLLECTION](): CollectionKind {
    return kind
  }

  /** For a browser's console, which lists getters and runs one on a click. */
  get ['[[Entries]]'](): Map<unknown, unknown> {
    return new Map(this)
  }

  [Symbol.for('nodejs.util.inspect.custom')](
    depth: number | null,
    options: object,
    inspect: (value: unknown, options: object) => string,
  ): string {
    if (inspected.has(this)) return '[Circular]'
    inspected.add(this)
    try {
      return inspect(new Map(this), { ...options, depth }).replace('Map', 'Collection')
    } finally {
      inspected.delete(this)
    }
  }
}

function rowsFrom(entries: Iterable<readonly [unknown, unknown]>): Row[] {
  const rows: Row[] = []
  new Map(entries).forEach((value, key) => rows.push({ key, value, position: rows.length }))
  return rows
}

/** The entries of a clone, a record, a Map or a list of pairs, which is what `toJSON` makes of a collection. */
function entriesIn(stored: unknown): [unknown, unknown][] | undefined {
  if (kindOf(stored) === 'Object') {
    const cloned = entriesOf(stored)
    return cloned ? (kind.fromCloned(cloned) as Entries) : Object.entries(stored as object)
  }
  const isPairs = Array.isArray(stored) && stored.every(Array.isArray)
  if (isPairs || stored instanceof Map) return [...(stored as Entries)]
}

const open: CollectionKind['open'] = (stored, defaults, complete) => {
  const entries = entriesIn(stored)
  if (entries)
    return kind.from(entries.map(([key, row]) => [key, complete(row, defaults.get(key))]))
  // With no default row there is nothing to complete, which spares a long collection the comparison.
  if (!isCollection(stored) || !defaults.size) return stored
  // The result stays a version of `stored`, so that the two are quick to compare.
  return kind.changedKeys(defaults, stored).reduce<AnyCollection>((rows, key) => {
    if (!stored.has(key) || !defaults.has(key)) return rows
    const row = complete(stored.get(key), defaults.get(key))
    return equal(row, stored.get(key)) ? rows : rows.with(key, row)
  }, stored)
}

export const kind: CollectionKind = {
  from: (entries) => new Collection(buildTable(rowsFrom(entries))),
  fromRows: (rows) => new Collection(buildTable([...rows].sort((a, b) => a.position - b.position))),
  open,
  entriesOf,
  fromCloned: (record) => fromCloned(record, kind.from),
  rows: (collection, start, end) => rowsOf(tableOf(collection), start, end),
  rowsAt: (collection, keys, withNeighbours) => rowsAt(tableOf(collection), keys, withNeighbours),
  place: (collection, placements) => new Collection(place(tableOf(collection), placements)),
  changedRows: (before, after) => changesBetween(tableOf(before).tree, tableOf(after).tree),
  changedKeys: (before, after) => keysThatDiffer(tableOf(before), tableOf(after)),
  sameKeys: (a, b) => haveSameKeys(tableOf(a), tableOf(b)),
  merge({ base, ours, theirs }, merger) {
    const tables = { base: tableOf(base), ours: tableOf(ours), theirs: tableOf(theirs) }
    const table = mergeTables(tables, merger)
    return table === tables.theirs ? theirs : versionOf(ours, table)
  },
}
