export { persist } from './persist.js'
export { createJSONStorage } from './storages/json.js'
export type {
  PersistApi,
  PersistError,
  PersistErrorCode,
  PersistOptions,
  PersistStatus,
  PersistStorage,
  StateStorage,
  StorageValue,
} from './types.js'
export { deepMerge } from './merge/deep-merge.js'
export { migrations } from './read/migrations.js'
export { preloadScript, type PreloadOptions } from './preload-script.js'
export { indexedDBStorage, type IndexedDBOptions } from './storages/indexed-db/index.js'
export { syncTabs } from './sync/sync-tabs.js'
