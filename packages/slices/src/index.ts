export { rootOf } from './mount/root.js'
export { slice } from './slice/slice.js'
export { slices } from './mount/slices.js'
export { task } from './task/task.js'
export type {
  Slice,
  SliceConfig,
  SliceSet,
  Task,
  TaskContext,
  TaskStatus,
  ValueSlice,
} from './types.js'
