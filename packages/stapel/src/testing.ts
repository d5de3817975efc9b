export { createMemoryStorage, resetAllStores } from '@stapel/core/internal'
export type { MemoryStorage, MemoryStorageOptions, StorageCall } from '@stapel/core/internal'
