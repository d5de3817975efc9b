export type { History, HistoryStatus, UndoableOptions } from './types.js'
export { undoable } from './undoable.js'
