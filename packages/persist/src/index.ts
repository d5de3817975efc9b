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
