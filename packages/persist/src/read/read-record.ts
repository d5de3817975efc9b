import { loadedCollectionKind } from '@stapel/core/internal'
import { Newer, Refusal, versionGap } from '../errors.js'
import { hasFields } from '../objects.js'
import type { Steps } from '../steps.js'
import type { Options, PersistErrorCode, StorageValue, Validation } from '../types.js'
import type { Writer } from '../write/writer.js'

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
  /** Absent if no record is stored. */
  outcome?: 'found' | 'failed'
  /** What a throw means at this point. */
  step: PersistErrorCode
  /** The record as the storage holds it. */
  raw?: unknown
  /** Present if the record is of another version than the app. */
  gap?: Refusal
  /** Zustand would not have got to this step, and so would have finished hydrating. */
  isExtra?: boolean
  /** When found: the state after `migrate` and `schema`. */
  state?: unknown
  failure?: Failure
  /** This is the record beside the one under the store's name, which has to stay as it is. */
  spared?: Failure
}

/** Where changes go while the record under `name` has to stay as it is. */
export const besideKey = (name: string): string => `${name}-beside`

/** The record in `raw`, or undefined if it stands for none. Throws if it is something else. */
export function parseRecord({ layer }: Writer, raw: unknown): StorageValue<unknown> | undefined {
  const record = (raw ? layer.parse(raw) : null) as StorageValue<unknown> | null
  if (record == null) return undefined
  if (record.state === undefined) throw new Refusal('wrong shape')
  return record
}

/** Undefined for a record of the app's version or of none. Compared loosely, for a hand-edited "2". */
export const gapOf = (
  record: StorageValue<unknown> | undefined,
  options: Options,
): Refusal | undefined =>
  record?.version == null || record.version == (options.version ?? 0)
    ? undefined
    : versionGap(record.version, options)

/** The state of `record` after `migrate` and `schema`. */
export function* revive(
  options: Options,
  record: StorageValue<unknown>,
  reading: Partial<Reading> = {},
): Steps<unknown> {
  const gap = gapOf(record, options)
  const isNumber = typeof record.version === 'number'
  let { state } = record
  // As an own key it is harmless, until a custom merge passes it to Object.assign.
  if (hasFields(state)) delete state.__proto__
  // Zustand ignores a version that is no number, so with no `migrate` such a record loads.
  if (gap && (options.migrate || isNumber)) {
    reading.step = 'migrate'
    reading.gap = gap
    reading.isExtra = !isNumber
    // Called as a method, which is how `migrations` learns the version to stop at.
    state = isNaN(record.version!) ? undefined : yield options.migrate?.(state, +record.version!)
    if (state === undefined) throw gap
    // A migration often starts with `structuredClone`.
    state = loadedCollectionKind()?.fromCloned(state) ?? state
  }
  if (!options.schema) return state
  reading.step = 'schema'
  const { issues, value }: Validation = yield options.schema['~standard'].validate(state)
  if (issues) throw issues
  return value
}

/** Marks `reading` as failed at the step that it had reached. */
export function fail(reading: Reading, thrown: unknown): void {
  const { step, gap, isExtra } = reading
  const isNewer = gap instanceof Newer
  const cause = isNewer ? gap : thrown
  reading.outcome = 'failed'
  reading.failure = {
    code: isNewer ? 'newer' : step,
    cause,
    // Zustand has no schema and no `ttl`.
    usesDefaults: isExtra || step === 'schema' || step === 'clear' || cause instanceof Refusal,
  }
}

/** Reads, migrates and validates the record under `key`. Never throws. */
export function* readRecord(writer: Writer, key: string, ttl?: number): Steps<Reading> {
  const { options, layer } = writer
  const reading: Reading = { key, step: 'read' }
  try {
    const raw: unknown = (reading.raw = yield layer.raw.getItem(key))
    if (layer.raw === options.storage && typeof raw === 'string' && raw.startsWith('{"state"')) {
      throw new Refusal('needs createJSONStorage')
    }
    reading.step = 'corrupt'
    const record = parseRecord(writer, raw)
    if (!record) return reading
    if (ttl && Date.now() - record.savedAt! >= ttl && !(gapOf(record, options) instanceof Newer)) {
      reading.step = 'clear'
      yield options.storage!.removeItem(key)
      reading.raw = null
    } else {
      reading.state = yield* revive(options, record, reading)
      reading.outcome = 'found'
    }
  } catch (cause) {
    fail(reading, cause)
  }
  return reading
}

/**
 * Reads the store's record: under its name, or else under the first previous name that has one. If
 * that cannot be read, or is a newer app's and cannot be migrated, it is spared, and what was saved
 * beside it is read instead.
 */
export function* findRecord(writer: Writer): Steps<Reading> {
  const { name, previousNames = [], ttl } = writer.options
  let reading!: Reading
  for (const key of [name, ...previousNames]) {
    if (!reading?.outcome) reading = yield* readRecord(writer, key, ttl)
  }
  const spared = reading.failure
  // A state that came from the record may go on replacing it, though a later read has failed.
  return spared?.code === 'newer' || (spared?.code === 'read' && writer.record !== 'read')
    ? { ...(yield* readRecord(writer, besideKey(name), ttl)), spared }
    : reading
}
