import { hasFields } from './objects.js'
import type { Steps } from './steps.js'
import { layerOf } from './storages/layer.js'
import type { Options, PersistErrorCode, StorageValue, Validation } from './types.js'

/** Filled in as a read goes on, so that after a throw it says how far the read got. */
export interface Reading {
  /** What a throw would mean at this point. */
  code?: PersistErrorCode
  /** The record as the storage holds it. */
  raw?: unknown
  /** The previous name that the record was found under. */
  movedFrom?: string
  /** The record is of another version. */
  outdated?: boolean
}

/** Reads, migrates and validates the stored state. Undefined if there is none. */
export function* readRecord(options: Options, reading: Reading): Steps<unknown> {
  const { name, storage, previousNames = [], version = 0, ttl, schema } = options
  const { raw, parse } = layerOf(storage!)

  for (const key of [name, ...previousNames]) {
    reading.code = 'read'
    const found: unknown = (reading.raw = yield raw.getItem(key))
    if (!found) continue
    if (raw === storage && typeof found === 'string') throw Error('needs createJSONStorage')
    reading.code = 'corrupt'
    const record = parse(found) as StorageValue<unknown> | null
    if (record == null) continue

    let { state } = record
    // Without a version, data is taken as it is. Compared loosely, for a hand-edited "2".
    const storedVersion = record.version ?? version
    if (storedVersion > version) reading.code = 'newer'
    else if (state === undefined) throw Error('wrong shape')
    else if (ttl && Date.now() - record.savedAt! >= ttl) {
      reading.code = 'clear'
      yield storage!.removeItem(key)
      continue
    } else reading.code = 'migrate'

    reading.outdated = storedVersion != version
    if (key !== name) reading.movedFrom = key
    // As an own key it is harmless, until a custom merge passes it to Object.assign.
    if (hasFields(state)) delete state.__proto__
    if (reading.outdated) {
      // Called as a method, which is how `migrations` learns the version to stop at.
      state = storedVersion < version ? yield options.migrate?.(state, +storedVersion) : undefined
      if (state === undefined) throw Error(`version ${storedVersion}, app is version ${version}`)
    }
    if (!schema) return state
    reading.code = 'schema'
    const { issues, value }: Validation = yield schema['~standard'].validate(state)
    if (issues) throw issues
    return value
  }
}
