import { Refusal } from '../errors.js'
import { readBackups, removeBackups } from '../read/backups.js'
import type { Steps } from '../steps.js'
import { peek } from './protect.js'
import { aim, type Writer } from './writer.js'

// Storages agree on no error for this, but they all say so in words.
const isFull = (cause: unknown): boolean =>
  !(cause instanceof Refusal) && /quota|full|space|exceed|large|big|limit/i.test(`${cause}`)

/** A record that can be read again wins over what is beside it, so it never gives way to that. */
function* mayReplaceRecord(writer: Writer): Steps<boolean> {
  const { key, options, spared } = writer
  if (key === options.name || !spared) return false
  return spared !== 'read' || !(yield* peek(writer, options.name))
}

/**
 * Tries `write` again without the backups, which are put back if that does not help. If they are
 * not in the way, it may be the record that the writer is saving beside.
 */
function* makeRoom(writer: Writer, write: () => unknown, cause: unknown): Steps {
  const { persistence, options, layer, key } = writer
  const backups = (yield* readBackups(options)) ?? []
  const [first] = backups
  if (!first && !(yield* mayReplaceRecord(writer))) throw cause
  try {
    // The fault may have passed, and then nothing has to go.
    return yield write()
  } catch {
    // A storage that takes no write at all would not take a backup back.
    if (first) yield layer.raw.setItem(first.key, first.raw)
  }
  try {
    yield* removeBackups(options, backups)
    if (!first) aim(writer, options.name)
    yield write()
  } catch (again) {
    if (!first) aim(writer, key)
    for (const backup of backups) yield layer.raw.setItem(backup.key, backup.raw)
    throw again
  }
  persistence.report('backup', cause, options.name)
}

/** Runs `write`. In a full storage, the user's latest change comes before any old data that is kept. */
export function* withRoom(writer: Writer, write: () => unknown): Steps<unknown> {
  try {
    return yield write()
  } catch (cause) {
    if (!isFull(cause)) throw cause
    return yield* makeRoom(writer, write, cause)
  }
}
