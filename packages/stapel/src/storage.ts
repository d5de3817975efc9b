export { createJSONStorage, indexedDBStorage, preloadScript, syncTabs } from '@stapel/persist'
export type {
  IndexedDBOptions,
  PersistStorage,
  PreloadOptions,
  StateStorage,
  StorageValue,
} from '@stapel/persist'
