import { maybeDev } from '@stapel/core/internal'
import { explain } from './explain.js'
import type { PersistError, PersistErrorCode } from './types.js'

/** Tells `onError` of a failure, and returns the error. */
export type Report = (code: PersistErrorCode, cause?: unknown, name?: string) => PersistError

export const persistError = (code: PersistErrorCode, cause: unknown, name: string): PersistError =>
  Object.assign(
    Error(
      `[stapel/persist] "${name}" ${
        maybeDev() && process.env.NODE_ENV !== 'production'
          ? explain(code, cause)
          : `${code}: ${cause}`
      }`,
    ),
    { code, cause },
  )
