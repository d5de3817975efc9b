export type { HistoryApi, HistoryStatus, UndoableOptions } from './types.js'
export { undoable } from './undoable.js'
