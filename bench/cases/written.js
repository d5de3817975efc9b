import { digest, expectSame } from './check.js'
import { openStore } from './saved-store.js'
import { makeRow } from './shapes.js'
import { storages } from './storages.js'

const PLACES = [0, 0.37, 1]

/** About what IndexedDB has to store for a value. */
function bytesOf(value) {
  if (typeof value === 'string') return new Blob([value]).size
  if (typeof value !== 'object' || !value) return 8
  if (value instanceof Blob) return value.size
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value)) return value.byteLength
  const parts = Symbol.iterator in value ? [...value] : Object.entries(value)
  return parts.reduce((sum, part) => sum + bytesOf(part), 0)
}

function countWrites() {
  const counter = { bytes: 0 }
  for (const name of ['put', 'add']) {
    const write = IDBObjectStore.prototype[name]
    IDBObjectStore.prototype[name] = function (...args) {
      counter.bytes += bytesOf(args)
      return write.apply(this, args)
    }
  }
  return counter
}

const entriesOf = (rows) => rows.map((row) => [row.id, row])

/** Each holds `rows`, given what held them before. A collection can only grow at its end. */
const holders = {
  array: (rows) => rows,
  record: (rows) => Object.fromEntries(entriesOf(rows)),
  Map: (rows) => new Map(entriesOf(rows)),
  collection(rows, before) {
    const ids = new Set(rows.map(({ id }) => id))
    const kept = [...before.keys()].reduce(
      (all, id) => (ids.has(id) ? all : all.without(id)),
      before,
    )
    return rows.reduce((all, row) => (all.get(row.id) === row ? all : all.with(row.id, row)), kept)
  },
}

const changes = {
  edit: (rows, at) => rows.with(at, { ...rows[at], value: 1 }),
  insertion: (rows, at) => rows.toSpliced(at, 0, makeRow(rows.length)),
  removal: (rows, at) => rows.toSpliced(at, 1),
}

const textOf = (items) => JSON.stringify(items.values ? [...items.values()] : Object.values(items))

/** Bytes handed to IndexedDB for all rows, and the most for one row at the start, middle or end. */
export async function run(library, { variant, size }) {
  const { storage, stored, idle } = storages.IndexedDB(library)
  const counter = countWrites()
  const store = await openStore(library, storage, 'bench')
  await idle()

  let rows = Array.from({ length: size }, (_, index) => makeRow(index))
  let items = variant === 'collection' ? library.collection() : undefined
  async function write() {
    counter.bytes = 0
    store.setState({ items: (items = holders[variant](rows, items)) })
    await stored()
    return counter.bytes
  }

  const metrics = { whole: await write() }
  for (const [name, change] of Object.entries(changes)) {
    for (const place of PLACES) {
      rows = change(rows, Math.round(place * (rows.length - 1)))
      metrics[name] = Math.max(metrics[name] ?? 0, await write())
    }
  }

  const reopened = await openStore(library, storage, 'bench')
  expectSame('The stored data', textOf(reopened.getState().items), textOf(items))
  return { metrics, outcome: await digest(textOf(items)) }
}
