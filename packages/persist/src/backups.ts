import type { Steps } from './steps.js'
import { layerOf } from './storages/layer.js'
import type { Options } from './types.js'

// Also ends the search in a storage that answers every key.
const MAX_BACKUPS = 100

/** Each unusable record gets a key of its own, so that a second one does not replace the first. */
const backupKey = (name: string, index: number): string => `${name}.backup.${index + 1}`

export function* readBackups({ name, storage }: Options): Steps<unknown[]> {
  const backups: unknown[] = []
  while (storage && backups.length < MAX_BACKUPS) {
    const backup: unknown = yield layerOf(storage).raw.getItem(backupKey(name, backups.length))
    if (!backup || backups.includes(backup)) break
    backups.push(backup)
  }
  return backups
}

export function* backUp(options: Options, record: unknown): Steps {
  const { name, storage } = options
  const { raw } = layerOf(storage!)
  // An object has been through `migrate`, which may have changed it before it failed.
  if (raw === storage) record = (yield raw.getItem(name)) || record
  const backups = yield* readBackups(options)
  if (backups.includes(record)) return
  if (backups.length === MAX_BACKUPS) throw Error(`over ${MAX_BACKUPS} backups`)
  yield raw.setItem(backupKey(name, backups.length), record)
}

export function* removeBackups(options: Options): Steps {
  // From the last, so that a failure leaves no gap to hide the rest behind.
  const backups = yield* readBackups(options)
  while (backups.pop()) yield options.storage!.removeItem(backupKey(options.name, backups.length))
}
