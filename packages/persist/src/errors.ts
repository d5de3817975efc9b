import { DEV } from '@stapel/core/internal'
import { explain } from './dev/explain.js'
import type { Options, PersistError, PersistErrorCode } from './types.js'

/** Tells `onError` of a failure, and returns the error. */
export type Report = (code: PersistErrorCode, cause?: unknown, name?: string) => PersistError

/** The cause of a `schema` error is a list of issues, which are no errors and do not print. */
const brief = (cause: unknown): unknown => (cause as Error[] | undefined)?.[0]?.message ?? cause

export const persistError = (code: PersistErrorCode, cause: unknown, name: string): PersistError =>
  Object.assign(
    Error(`[stapel/persist] "${name}" ${DEV ? explain(code, cause) : `${code}: ${brief(cause)}`}`),
    { code, cause },
  )

/**
 * Data that one of Stapel's own checks turns down. Zustand has no such checks and finishes
 * hydrating, so a hydration that meets one finishes too, on the defaults.
 */
export class Refusal extends Error {}

/** A record of a newer version, which this app cannot read and must not overwrite. */
export class Newer extends Refusal {}

/** Why a record of the version `stored` cannot be taken as it is. */
export const versionGap = (stored: number, { version = 0 }: Options): Refusal =>
  new (stored > version ? Newer : Refusal)(`version ${stored}, app is version ${version}`)
