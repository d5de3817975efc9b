export { collection } from './collection.js'
export type { Collection } from './types.js'
