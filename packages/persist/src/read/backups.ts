// Copies of records that could not be used, oldest first, under `<name>-backup-1` and so on.
import { equal } from '@stapel/core/internal'
import { attempt } from '../objects.js'
import type { Steps } from '../steps.js'
import type { Writer } from '../write/writer.js'
import { gapOf, parseRecord } from './read-record.js'

export interface Backup {
  key: string
  raw: unknown
}

// The most that any release has written.
const MAX_BACKUPS = 100

const keyOf = ({ options }: Writer, index: number, separator = '-'): string =>
  [options.name, 'backup', index + 1].join(separator)

/** Undefined in a storage that ignores the key, which can hold none. */
function* readSeries(writer: Writer, separator?: string): Steps<Backup[] | undefined> {
  const backups: Backup[] = []
  for (let index = 0; index < MAX_BACKUPS; index++) {
    const key = keyOf(writer, index, separator)
    const raw: unknown = yield writer.layer.raw.getItem(key)
    if (!raw) break
    // No backup is ever written under this key, so only a storage with one slot has something there.
    if (!index && (yield writer.layer.raw.getItem(keyOf(writer, -1)))) return undefined
    backups.push({ key, raw })
  }
  return backups
}

/** Undefined in a storage that ignores the key. */
export function* readBackups(writer: Writer): Steps<Backup[] | undefined> {
  const current = yield* readSeries(writer)
  // Earlier releases joined the key with dots, which some storages read as a path into the record.
  return current && [...((yield* readSeries(writer, '.')) ?? []), ...current]
}

/** From the last, so that a failure leaves no gap to hide the rest behind. */
export function* removeBackups({ options }: Writer, backups: Backup[]): Steps {
  for (const { key } of [...backups].reverse()) yield options.storage!.removeItem(key)
}

/** The halves of a backup, for a restore: `add` pushes out no other, and `trim` makes up for that. */
export type Half = 'add' | 'trim'

/** Keeps `raw` as the newest backup. Of the records of other versions, only the newest is kept. */
export function* backUp(writer: Writer, raw: unknown, half?: Half): Steps {
  const { backups: limit = 3 } = writer.options
  if (!limit) return
  const before = yield* readSeries(writer)
  if (!before) throw Error('the storage ignores keys')
  const others = before.map((backup) => backup.raw).filter((copy) => !equal(copy, raw))
  const isKept = others.length < before.length
  if (half === 'trim' ? !isKept : isKept) return
  const gapIn = (copy: unknown): unknown =>
    attempt(() => gapOf(parseRecord(writer, copy), writer.options))
  const kept = gapIn(raw) ? others.filter((copy) => !gapIn(copy)) : others
  const after = half === 'add' ? [...others, raw] : [...kept, raw].slice(-limit)
  for (const [index, copy] of after.entries()) {
    if (copy !== before[index]?.raw) yield writer.layer.raw.setItem(keyOf(writer, index), copy)
  }
  yield* removeBackups(writer, before.slice(after.length))
}
