import { Refusal } from '../errors.js'
import { readBackups, removeBackups, type Backup } from '../read/backups.js'
import type { Steps } from '../steps.js'
import { peek } from './protect.js'
import { aim, type Writer } from './writer.js'

// A storage that fails now and then must not be taken for one that rejects the key.
const TRIES = 5

// Storages agree on no error for this, but they all say so in words.
const isFull = (cause: unknown): boolean =>
  !(cause instanceof Refusal) && /quota|full|space|exceed|large|big|limit/i.test(`${cause}`)

/** A record that can be read again wins over what is beside it, so it never gives way to that. */
function* mayReplaceRecord(writer: Writer): Steps<boolean> {
  const { key, options, spared } = writer
  if (key === options.name || !spared) return false
  return spared !== 'read' || !(yield* peek(writer, options.name))
}

/** The backups that may be in the way of a write. A storage that cannot list them has none. */
function* backupsInTheWay(writer: Writer, cause: unknown): Steps<Backup[]> {
  try {
    return (isFull(cause) && (yield* readBackups(writer))) || []
  } catch {
    return []
  }
}

/**
 * Tries `write` again without the backups, which are put back if that does not help. If they are
 * not in the way, a writer that saves beside the record tries the record's own key: the storage may
 * have no room for both, or take no other key.
 */
function* makeRoom(writer: Writer, write: () => unknown, cause: unknown): Steps {
  const { options, layer, key } = writer
  const backups = yield* backupsInTheWay(writer, cause)
  const [first] = backups
  for (let tries = isFull(cause) ? 1 : TRIES; tries--;) {
    if (!first && !(yield* mayReplaceRecord(writer))) throw cause
    // A storage that does not take back what it holds is failing altogether, and nothing gives way.
    const held = first ?? { key: options.name, raw: yield* peek(writer, options.name) }
    if (held.raw) yield layer.raw.setItem(held.key, held.raw)
    try {
      // The fault may have passed, and then nothing has to go.
      return yield write()
    } catch {
      // It has not.
    }
  }
  try {
    yield* removeBackups(writer, backups)
    if (!first) aim(writer, options.name)
    yield write()
  } catch (again) {
    if (!first) aim(writer, key)
    for (const backup of backups) yield layer.raw.setItem(backup.key, backup.raw)
    throw again
  }
  writer.report('backup', cause)
}

/** Runs `write`. The user's latest change comes before any old data that is kept. */
export function* withRoom(writer: Writer, write: () => unknown): Steps<unknown> {
  try {
    return yield write()
  } catch (cause) {
    return yield* makeRoom(writer, write, cause)
  }
}
