export { rootOf } from './root.js'
export { slice } from './slice.js'
export { slices } from './slices.js'
export { task } from './task.js'
export type {
  Slice,
  SliceConfig,
  SliceSet,
  Task,
  TaskContext,
  TaskStatus,
  ValueSlice,
} from './types.js'
