import { DEV } from '@stapel/core/internal'
import { explain } from './explain.js'
import type { PersistError, PersistErrorCode } from './types.js'

/** Tells `onError` of a failure, and returns the error. */
export type Report = (code: PersistErrorCode, cause?: unknown, name?: string) => PersistError

export const persistError = (code: PersistErrorCode, cause: unknown, name: string): PersistError =>
  Object.assign(
    Error(
      DEV
        ? `[stapel/persist] "${name}" ${explain(code, cause)}`
        : `[stapel/persist] "${name}" ${code}: ${cause}`,
    ),
    { code, cause },
  )
