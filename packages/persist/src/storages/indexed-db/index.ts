import { mergeThreeWay } from '@stapel/core/internal'
import type { PersistStorage, StorageValue } from '../../types.js'
import { layerOf } from '../layer.js'
import type { Layer, Outlet, Write } from '../types.js'
import { connect } from './database.js'
import { pocketOf } from './pocket.js'
import { readRaw, writeRaw, type Raw, type Target } from './rows.js'
import { unpackRecord } from './values/contents.js'
import { isAbsent, readView } from './view.js'
import { openOutlet } from './writing/outlet.js'

/** The options of `indexedDBStorage`. */
export interface IndexedDBOptions<S> {
  /** The name of the database, which Stapel has to itself. The default is `stapel`. */
  database?: string
  /** A storage to move in from. Its record is read while there is none here, and removed after the first write. */
  from?: PersistStorage<S> | undefined
}

type From = PersistStorage<unknown> | undefined

const identities = /* @__PURE__ */ new Map<string, object>()

function createLayer(
  databaseName: string,
  targetOf: (name: string) => Target,
  from: From,
): Layer<Raw> {
  // The names whose record is still in `from`.
  const moving = new Set<string>()
  if (!identities.has(databaseName)) identities.set(databaseName, {})

  async function getItem(name: string): Promise<Raw | null> {
    const target = targetOf(name)
    const raw = await readRaw(target)
    // A note can hold what the user has since removed, so a void one does not wait for a write.
    if (raw?.pocketed) target.pocket.remove(isAbsent(raw) ? undefined : readView(raw).writes)
    if (!isAbsent(raw)) return raw
    const old = from && (await layerOf(from).raw.getItem(name))
    if (!old) return null
    moving.add(name)
    return { head: { from: old }, fields: new Map() }
  }

  function parse(raw: Raw): unknown {
    if (raw.head?.from) return layerOf(from!).parse(raw.head.from)
    const { contents, damage } = readView(raw)
    if (!contents) throw damage
    return unpackRecord(contents)
  }

  const open: Layer<Raw>['open'] = (name, start) => {
    const isOutside = start?.raw?.head?.from
    const outlet = openOutlet(targetOf(name), isOutside ? { ...start, raw: null } : start)
    const write: Outlet<Raw>['write'] = async (request) => {
      const wrote = await outlet.write(request)
      if (moving.has(name)) await from!.removeItem(name)
      moving.delete(name)
      return wrote
    }
    return { ...outlet, write }
  }

  return {
    identity: identities.get(databaseName)!,
    sharedAs: `indexedDB:${databaseName}`,
    raw: { getItem, setItem: (name, raw) => writeRaw(targetOf(name), raw) },
    parse,
    open,
  }
}

/** A write through the storage's own `setItem`, as when the app has wrapped it. */
const directWrite = (
  layer: Layer<Raw>,
  name: string,
  record: StorageValue<unknown>,
): Write<Raw> => ({
  record,
  recheck: 'flush',
  insist: true,
  closing: false,
  merge: mergeThreeWay,
  admit(raw) {
    const { stamp } = readView(raw).contents ?? {}
    if (stamp && stamp.version! > record.version!) throw Error(`version ${stamp.version} is stored`)
    return stamp && stamp.version === record.version
      ? (layer.parse(raw) as StorageValue<unknown>).state
      : undefined
  },
  async keep(raw, cause) {
    if (raw) await layer.raw.setItem(`${name}-backup-1`, raw)
    console.error(`[stapel/persist] "${name}" conflict: ${cause}`)
  },
})

/**
 * Saves in IndexedDB. A write is one transaction with only what changed, also within a long list.
 * Blobs and typed arrays are kept too. Returns undefined where there is no IndexedDB.
 *
 * @example
 * persist(config, { name: 'notes', storage: indexedDBStorage() })
 */
export function indexedDBStorage<S>({
  database: databaseName = 'stapel',
  from,
}: IndexedDBOptions<S> = {}): PersistStorage<S> | undefined {
  try {
    if (!indexedDB) return undefined
  } catch {
    // A server, or a browser that blocks storage.
    return undefined
  }
  const database = connect(databaseName)
  const targetOf = (name: string): Target => ({
    database,
    name,
    pocket: pocketOf(databaseName, name),
  })
  const layer = createLayer(databaseName, targetOf, from as From)
  const writers = new Map<string, { outlet: Outlet<Raw>; last?: Promise<unknown> }>()

  async function getItem(name: string): Promise<StorageValue<S> | null> {
    writers.delete(name)
    const raw = (await layer.raw.getItem(name)) ?? null
    const record = raw && (layer.parse(raw) as StorageValue<S> | null)
    writers.set(name, { outlet: layer.open(name, { raw, base: () => record?.state ?? {} }) })
    return record
  }
  async function setItem(name: string, record: StorageValue<S>): Promise<void> {
    const writer = writers.get(name) ?? { outlet: layer.open(name) }
    writers.set(name, writer)
    const write = async (): Promise<unknown> =>
      writer.outlet.write(directWrite(layer, name, record))
    const written = (writer.last = writer.last?.then(write, write) ?? write())
    try {
      await written
    } finally {
      if (writer.last === written) writer.last = undefined
    }
  }
  async function removeItem(name: string): Promise<void> {
    writers.delete(name)
    // First, or a failure in between would bring the older record back.
    if (from) await from.removeItem(name)
    await writeRaw(targetOf(name), null)
  }
  getItem.layer = setItem.layer = layer
  return { getItem, setItem, removeItem }
}
