import { Newer, Refusal, versionGap } from '../errors.js'
import { hasFields } from '../objects.js'
import type { Steps } from '../steps.js'
import { layerOf } from '../storages/layer.js'
import type { Options, PersistErrorCode, StorageValue, Validation } from '../types.js'

/** Why a record could not be loaded. */
export interface Failure {
  code: PersistErrorCode
  cause: unknown
  /** Hydration finishes as if there were no record, as it does in Zustand. */
  usesDefaults: boolean
}

/** What a read came to. It is filled in as the read goes on, so it also tells how far one got. */
export interface Reading {
  key: string
  outcome?: 'absent' | 'found' | 'failed'
  /** What a throw means at this point. */
  step: PersistErrorCode
  /** The record as the storage holds it. */
  raw?: unknown
  /** The version of the record, if it is not the app's. */
  otherVersion?: number
  /** When found: the state after `migrate` and `schema`. */
  state?: unknown
  failure?: Failure
}

/** Where changes go while the record under `name` has to stay as it is. */
export const besideKey = (name: string): string => `${name}-beside`

export const isNewer = (version: number | undefined, options: Options): boolean =>
  version! > (options.version ?? 0)

/** The record in `raw`, or undefined if it stands for none. Throws if it is something else. */
export function parseRecord(options: Options, raw: unknown): StorageValue<unknown> | undefined {
  const record = (raw && layerOf(options.storage!).parse(raw)) as StorageValue<unknown> | null
  if (!raw || record == null) return undefined
  if (record.state === undefined) throw new Refusal('wrong shape')
  return record
}

/** The state of `record` after `migrate` and `schema`. */
export function* revive(
  options: Options,
  record: StorageValue<unknown>,
  reading: Partial<Reading> = {},
): Steps<unknown> {
  const { version = 0, schema } = options
  let { state } = record
  // As an own key it is harmless, until a custom merge passes it to Object.assign.
  if (hasFields(state)) delete state.__proto__
  // Without a version, data is taken as it is. Compared loosely, for a hand-edited "2". Zustand
  // ignores a version that is no number, so with no `migrate` such a record loads too.
  const stored = record.version ?? version
  if (stored != version && (options.migrate || typeof stored === 'number')) {
    reading.step = 'migrate'
    reading.otherVersion = stored
    // Called as a method, which is how `migrations` learns the version to stop at.
    state = isNaN(stored) ? undefined : yield options.migrate?.(state, +stored)
    if (state === undefined) throw new Refusal(versionGap(stored, version))
  }
  if (!schema) return state
  reading.step = 'schema'
  const { issues, value }: Validation = yield schema['~standard'].validate(state)
  if (issues) throw issues
  return value
}

/** Marks `reading` as failed at the step that it had reached. */
export function fail(options: Options, reading: Reading, cause: unknown): void {
  let code = reading.step
  if (isNewer(reading.otherVersion, options)) {
    code = 'newer'
    cause = new Newer(versionGap(reading.otherVersion, options.version ?? 0))
  }
  reading.outcome = 'failed'
  // Zustand has no schema and no `ttl`, and does not call `migrate` for a version that is no number.
  const isOurs = code === 'schema' || code === 'clear' || typeof reading.otherVersion === 'string'
  reading.failure = { code, cause, usesDefaults: isOurs || cause instanceof Refusal }
}

/** Reads, migrates and validates the record under `key`. Never throws. */
export function* readRecord(options: Options, key: string): Steps<Reading> {
  const { storage, ttl } = options
  const { raw } = layerOf(storage!)
  const reading: Reading = { key, step: 'read', outcome: 'absent' }
  try {
    const found: unknown = (reading.raw = yield raw.getItem(key))
    if (raw === storage && typeof found === 'string' && found.startsWith('{"state"')) {
      throw new Refusal('needs createJSONStorage')
    }
    reading.step = 'corrupt'
    const record = parseRecord(options, found)
    if (!record) return reading
    if (ttl && Date.now() - record.savedAt! >= ttl && !isNewer(record.version, options)) {
      reading.step = 'clear'
      yield storage!.removeItem(key)
      reading.raw = null
    } else {
      reading.state = yield* revive(options, record, reading)
      reading.outcome = 'found'
    }
  } catch (cause) {
    fail(options, reading, cause)
  }
  return reading
}

/** Reads the store's record: under its name, or else under the first previous name that has one. */
export function* findRecord(options: Options): Steps<Reading> {
  const own = yield* readRecord(options, options.name)
  for (const key of own.outcome === 'absent' ? (options.previousNames ?? []) : []) {
    const moved = yield* readRecord(options, key)
    if (moved.outcome !== 'absent') return moved
  }
  return own
}
