// A proxy sees neither `a === b` nor a read of anything but the state. A function's source shows
// the common forms of both. A match only ever makes a selector run more often.

const WITH_LITERAL =
  /(?:['"`]|\b(?:\d+|null|undefined|true|false))\s*[!=]==?|[!=]==?\s*(?:['"`]|(?:\d+|null|undefined|void|true|false)\b)/g
// The last two are what engines print in place of a source.
const COMPARISON =
  /[!=]=|\.(?:is|has|get|includes|indexOf|lastIndexOf)\(|\bswitch\b|\[native code]|\[bytecode]/

/** Whether a function may tell objects apart by identity. */
export const mayCompare = (source: string): boolean =>
  COMPARISON.test(source) && COMPARISON.test(source.replace(WITH_LITERAL, ''))

/** Whether a function may read another store or the clock. */
export const mayReadElsewhere = (source: string): boolean =>
  /\bget(?:Initial)?State\b|\bDate\.now\b|\bnew Date(?:\(\)|(?![\w(]))/.test(source)

/** Whether a function may read a React ref. */
export const mayReadRef = (source: string): boolean => /\.current\b/.test(source)
