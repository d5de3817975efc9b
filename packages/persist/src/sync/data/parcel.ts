// A snapshot on its way to another tab. The browser clones everything in it but a collection.
import {
  isCollection,
  loadedCollectionKind,
  mapChildren,
  shapeOf,
  type Entries,
} from '@stapel/core/internal'
import { snapshot } from './snapshot.js'

export interface Parcel {
  value: unknown
  /** The lists of entries in `value` that stand for collections. A clone keeps them identical. */
  collections?: unknown[]
}

/** `value` with each container replaced by what `convert` makes of it, from the outside in. */
function mapContainers(value: unknown, convert: (container: object) => object): unknown {
  if (!shapeOf(value)) return value
  return mapChildren(convert(value as object), (child) => mapContainers(child, convert))
}

export function pack(value: unknown): Parcel {
  if (!loadedCollectionKind()) return { value }
  const collections: unknown[] = []
  const open = (container: object): object => {
    if (!isCollection(container)) return container
    // The rows of a collection are the app's own objects, and may hold functions.
    const rows = [...container].map(([key, row]) => [key, mapContainers(snapshot(row), open)])
    collections.push(rows)
    return rows
  }
  return { value: mapContainers(value, open), collections }
}

export function unpack({ value, collections }: Parcel): unknown {
  if (!collections?.length) return value
  const lists = new Set(collections)
  const from = loadedCollectionKind()?.from ?? ((rows) => new Map(rows))
  return mapContainers(value, (list) => (lists.has(list) ? from(list as Entries) : list))
}
