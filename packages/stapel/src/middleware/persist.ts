// The other storages are in `stapel/storage`, so that Metro leaves them out of an app that has no use for them.
export { createJSONStorage, deepMerge, migrations, persist } from '@stapel/persist'
export type {
  PersistApi,
  PersistError,
  PersistErrorCode,
  PersistOptions,
  PersistStatus,
  PersistStorage,
  StateStorage,
  StorageValue,
} from '@stapel/persist'
