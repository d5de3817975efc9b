// The long form of each error. Its only caller is guarded, so production builds drop this file.
import { isObject } from '@stapel/core/internal'
import type { PersistErrorCode } from '../types.js'

function describeCause(cause: unknown): string {
  if (Array.isArray(cause)) return cause.slice(0, 5).map(describeCause).join('; ')
  if (!isObject(cause)) return String(cause)
  // A Standard Schema issue has a path, whose segments are keys or objects that hold one.
  const path = Array.isArray(cause.path)
    ? cause.path.map((segment) => String(isObject(segment) ? segment.key : segment)).join('.')
    : ''
  return `${path && `${path}: `}${cause.message ?? 'no message'}`
}

const SET_ASIDE =
  'It was not loaded, and is copied to a backup before it is overwritten: see persist.restoreBackup().'
const PARSES =
  ' A getItem that parses text must return null for a missing key. Leave the parsing to createJSONStorage, and a damaged record is backed up instead.'
const RETRY = 'The next change or persist.flush() tries again.'

export function explain(code: PersistErrorCode, cause: unknown): string {
  const why = describeCause(cause)
  const messages: Record<PersistErrorCode, string> = {
    read: `could not be read (${why}). The record is left alone, and changes are saved beside it. Call persist.rehydrate() to try again, or persist.clearStorage() to start over.${(cause as Error)?.name === 'SyntaxError' ? PARSES : ''}`,
    newer: `was saved by a newer app (${why}). If migrate could take that record, it is kept as a backup; if not, changes are saved beside it. Update the app, or call persist.clearStorage() to start over.`,
    corrupt: `has a stored record that is not usable (${why}). ${SET_ASIDE}`,
    migrate: `has a stored record that could not be migrated (${why}). ${SET_ASIDE} Give migrate a step for that version.`,
    schema: `has a stored record that fails its schema (${why}). ${SET_ASIDE}`,
    merge: `has a stored record on which merge threw (${why}). ${SET_ASIDE}`,
    conflict: `dropped a change that could not be kept together with the stored data or another tab's (${why}). Use an updater function, which can run again on that data; at start-up, you can also wait for persist.ready().`,
    callback: `was hydrated, but a listener or hydration callback threw (${why}).`,
    held: `has changes that cannot be saved until its stored data has been read (status: ${why}). Call persist.rehydrate(), or persist.clearStorage() to start over.`,
    backup: `is without a backup of an old record (${why}). Saving goes on. persist.getBackups() lists those that it has, and backups: 0 turns them off.`,
    write: `could not be saved (${why}). The change is still in memory. ${RETRY}`,
    clear: `could not be removed from its storage (${why}). Call persist.clearStorage() again.`,
    sync: `could not exchange a change with another tab (${why}). This tab's state is unchanged.`,
  }
  return messages[code]
}
