export { createMemoryStorage } from './memory-storage.js'
export type { MemoryStorage, MemoryStorageOptions, StorageCall } from './memory-storage.js'
export { resetAllStores } from './reset-all.js'
