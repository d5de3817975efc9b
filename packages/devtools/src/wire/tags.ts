// The extension sends JSON, in which a Map or Set is `{}` and a BigInt throws. Such a value travels
// as an object with one of these keys.
export const MAP = '[Map]'
export const SET = '[Set]'
export const COLLECTION = '[Collection]'
export const DATE = '[Date]'
export const BIGINT = '[BigInt]'
