// What the other packages know of `collection`. They reach its code through the value itself, so an
// app that makes none ships none of it, and the ESM and CommonJS copies of a package agree.
import { kindOf } from './objects.js'

/** The key of a `CollectionKind`: on every collection, and on `globalThis` once the module has loaded. */
export const COLLECTION: unique symbol = /* @__PURE__ */ Symbol.for('stapel.collection')

/** The key of an object that stands for what JSON or a clone lacks: `{ "$stapel": ["Set", [1, 2]] }`. */
export const TAG = '$stapel'

export interface AnyCollection extends ReadonlyMap<unknown, unknown> {
  readonly [COLLECTION]: CollectionKind
  with(key: unknown, value: unknown): AnyCollection
  without(key: unknown): AnyCollection
}

/**
 * One entry. Positions are whole numbers that rise in the collection's order, with gaps. A key
 * keeps its position for as long as it stays, whatever is added or removed around it.
 */
export interface Row {
  readonly key: unknown
  readonly value: unknown
  readonly position: number
}

/** What two collections hold at a position where they differ. At least one is there. */
export interface RowChange {
  position: number
  before: Row | undefined
  after: Row | undefined
}

/** Where a row belongs: just before the key `next`, and at `position` if that is free there. */
export interface Placement {
  key: unknown
  next: unknown
  position: number
}

/** Whatever compares two versions of one collection takes time in proportion to their difference. */
export interface CollectionKind {
  from(entries: Iterable<readonly [unknown, unknown]>): AnyCollection
  /** A collection with the positions that `rows` gave earlier. */
  fromRows(rows: Iterable<Row>): AnyCollection
  /**
   * `stored` as a collection, if it holds rows: an earlier release may have had a record or a Map in
   * the place of `defaults`. Each row goes through `complete` with its default.
   */
  open(
    stored: unknown,
    defaults: AnyCollection,
    complete: (row: unknown, defaultRow: unknown) => unknown,
  ): unknown
  /** The entries of a collection, or of the plain object that a structured clone makes of one. */
  entriesOf(value: unknown): [key: unknown, value: unknown][] | undefined
  /** `record` with a collection in the place of each such clone. */
  fromCloned(record: unknown): unknown
  /** The rows in order, from position `start` up to but not including `end`. */
  rows(collection: AnyCollection, start?: number, end?: number): Row[]
  /** The rows of those of `keys` that are there, and with `withNeighbours` those beside each, in order. */
  rowsAt(collection: AnyCollection, keys: unknown[], withNeighbours?: boolean): Row[]
  /** Moves rows that are there. The placements are in the order that results. */
  place(collection: AnyCollection, placements: Placement[]): AnyCollection
  /** In order of position. */
  changedRows(before: AnyCollection, after: AnyCollection): RowChange[]
  /** The keys that only one has, or whose values are not identical. */
  changedKeys(before: AnyCollection, after: AnyCollection): unknown[]
  /** Whether both have the same keys in the same order. */
  sameKeys(a: AnyCollection, b: AnyCollection): boolean
  /** `mergeThreeWay` for collections. */
  merge(
    versions: Record<'base' | 'ours' | 'theirs', AnyCollection>,
    merger: KeyMerger,
  ): AnyCollection
  /** While set, it hears of each value that any collection hands out. For development checks. */
  reader?: (key: unknown, value: unknown) => void
}

/** What the three-way merge decides for a container. */
export interface KeyMerger {
  /** The merged value of a key, or `ABSENT`. */
  mergeAt(key: unknown): unknown
  /** Asked if both sides moved keys. */
  theirOrderWins(): boolean
}

export const isCollection = (value: unknown): value is AnyCollection =>
  kindOf(value) === 'Collection' && COLLECTION in (value as object)

/** Undefined until the app has loaded 'stapel/collection'. */
export const loadedCollectionKind = (): CollectionKind | undefined =>
  (globalThis as Partial<AnyCollection>)[COLLECTION]
