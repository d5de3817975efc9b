export { createMemoryStorage } from './testing/memory-storage.js'
export type { MemoryStorage, MemoryStorageOptions, StorageCall } from './testing/memory-storage.js'
export { resetAllStores } from './testing/reset-all.js'
