import type { CommitOrigin } from '@stapel/core'

/** One value that a change replaced, added or removed. */
export interface LogChange {
  /** Keys from the root, joined by dots: `rows.3.title`. Empty for the state as a whole. */
  path: string
  /** A copy of the old value; undefined if it was added. */
  previous: unknown
  /** A copy of the new value; undefined if it was removed. */
  next: unknown
}

/** What the logger knows of one change. */
export interface LogRecord {
  /** The `name` option, else the name given to `devtools` or `persist`, else "store". */
  store: string
  /** The label given to `set`, else the name of the action that called it. */
  action: string
  /** What caused the change. */
  origin: CommitOrigin
  /** Milliseconds from the call of `set` to the commit. */
  duration: number
  /** The first 100 changed paths. */
  changes: LogChange[]
  /** Whether more paths changed than `changes` holds. */
  truncated: boolean
}

/** Options of `logger`. */
export interface LoggerOptions {
  /** The store's name in the log. */
  name?: string
  /** Default: on, except in production. */
  enabled?: boolean
  /** Return false to leave a change out. */
  filter?: (record: LogRecord) => boolean
  /** Paths whose values are hidden, such as `user.token`. `*` stands for any one key. */
  redact?: readonly string[]
  /** Takes each record in place of the console. If it fails, the error is logged and `set` goes on. */
  sink?: (record: LogRecord) => unknown
}
