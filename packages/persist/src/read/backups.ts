// Copies of records that could not be used, oldest first, under `<name>-backup-1` and so on.
import { equal } from '@stapel/core/internal'
import { attempt } from '../objects.js'
import type { Steps } from '../steps.js'
import { layerOf } from '../storages/layer.js'
import type { Options } from '../types.js'
import { parseRecord } from './read-record.js'

export interface Backup {
  key: string
  raw: unknown
}

// The most that any release has written.
const MAX_BACKUPS = 100

const keyOf = (name: string, index: number, separator = '-'): string =>
  [name, 'backup', index + 1].join(separator)

/** Whether the storage has one slot for all keys. No backup is ever written under this one. */
function* ignoresKeys({ name, storage }: Options): Steps<boolean> {
  return !!(yield layerOf(storage!).raw.getItem(keyOf(name, -1)))
}

/** Undefined in a storage that ignores the key, which can hold none. */
function* readSeries(options: Options, separator?: string): Steps<Backup[] | undefined> {
  const backups: Backup[] = []
  while (backups.length < MAX_BACKUPS) {
    const key = keyOf(options.name, backups.length, separator)
    const raw: unknown = yield layerOf(options.storage!).raw.getItem(key)
    if (!raw) break
    if (!backups.length && (yield* ignoresKeys(options))) return undefined
    backups.push({ key, raw })
  }
  return backups
}

/** Undefined in a storage that ignores the key. */
export function* readBackups(options: Options): Steps<Backup[] | undefined> {
  const current = yield* readSeries(options)
  // Earlier releases joined the key with dots, which some storages read as a path into the record.
  return current && [...((yield* readSeries(options, '.')) ?? []), ...current]
}

/** From the last, so that a failure leaves no gap to hide the rest behind. */
export function* removeBackups({ storage }: Options, backups: Backup[]): Steps {
  for (const { key } of [...backups].reverse()) yield storage!.removeItem(key)
}

/** The halves of a backup, for a restore: `add` pushes out no other, and `trim` makes up for that. */
export type Half = 'add' | 'trim'

/** Keeps `raw` as the newest backup. Of the records of other versions, only the newest is kept. */
export function* backUp(options: Options, raw: unknown, half?: Half): Steps {
  const { name, storage, version = 0, backups: limit = 3 } = options
  if (!limit) return
  const before = yield* readSeries(options)
  if (!before) throw Error('the storage ignores keys')
  const copies = before.map((backup) => backup.raw)
  const others = copies.filter((copy) => !equal(copy, raw))
  const isKept = others.length < copies.length
  if (half === 'trim' ? !isKept : isKept) return
  const isOtherVersion = (copy: unknown): boolean =>
    (attempt(() => parseRecord(options, copy)!.version) ?? version) != version
  const replacesVersion = isOtherVersion(raw)
  const kept = others.filter((copy) => !(replacesVersion && isOtherVersion(copy)))
  const after = half === 'add' ? [...copies, raw] : [...kept, raw].slice(-limit)
  for (const [index, copy] of after.entries()) {
    if (copy !== before[index]?.raw) yield layerOf(storage!).raw.setItem(keyOf(name, index), copy)
  }
  yield* removeBackups(options, before.slice(after.length))
}
