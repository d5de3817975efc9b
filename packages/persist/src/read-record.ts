import { hasFields } from './objects.js'
import type { Steps } from './steps.js'
import { layerOf } from './storages/layer.js'
import type { Options, PersistErrorCode, StorageValue, Validation } from './types.js'

/** Filled in as a read goes on, so that after a throw it says how far the read got. */
export interface Reading {
  /** What a throw would mean at this point. */
  code: PersistErrorCode
  /** The key that was read last. */
  key?: string
  /** The record as the storage holds it. */
  raw?: unknown
  /** The record is of another version. */
  outdated?: boolean
}

/** Reads, migrates and validates the stored state. Undefined if there is none. */
export function* readRecord(options: Options, initial: unknown, reading: Reading): Steps<unknown> {
  const { name, storage, version = 0, migrate, schema, ttl, previousNames = [] } = options
  const { raw, parse } = layerOf(storage!)

  for (const key of [name, ...previousNames]) {
    reading.code = 'read'
    reading.raw = yield raw.getItem((reading.key = key))
    reading.code = 'corrupt'
    const record = parse(reading.raw) as StorageValue<unknown> | null
    if (record == null) continue
    if (typeof record === 'string') throw Error('got text: is createJSONStorage missing?')

    let { state } = record
    // Hand-edited records have "2" for 2. Without a version, data is taken as it is.
    const storedVersion = +(record.version ?? version)
    const versions = `stored version ${record.version}, app version ${version}`
    if (state === undefined || isNaN(storedVersion)) throw Error('not { state, version }')
    reading.outdated = storedVersion !== version
    reading.code = 'newer'
    if (storedVersion > version) throw Error(versions)

    if (Date.now() - record.savedAt! >= ttl!) {
      reading.code = 'clear'
      yield storage!.removeItem(key)
      continue
    }
    // As an own key it is harmless, until a custom merge passes it to Object.assign.
    if (hasFields(state)) delete state.__proto__
    if (reading.outdated) {
      reading.code = 'migrate'
      if (!migrate) throw Error(`no migrate for ${versions}`)
      state = yield migrate(state, storedVersion)
      if (state === undefined) throw Error('migrate returned nothing')
    }
    if (schema) {
      reading.code = 'schema'
      const result: Validation = yield schema['~standard'].validate(state)
      if (result.issues) throw result.issues
      state = result.value
    }
    reading.code = 'corrupt'
    if (initial != null && hasFields(initial) !== hasFields(state)) throw Error('wrong shape')
    return state
  }
}
