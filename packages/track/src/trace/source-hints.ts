// A proxy sees neither `a === b` nor a read of anything but the state. A function's source shows
// the common forms of both, where a match only ever makes a selector run more often.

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

// An index is a number, a variable or a field of one, such as `props.id`: never the state or a ref.
const CHAIN = /^\(?(\w+)\)? ?=> ?\1(?:\??\.\w+|(?:\?\.)?\[(?!\1\b)\w+(?:\.(?!current\b)\w+)?\])+$/

/** Whether a function does nothing but return a property of its argument, at some depth. */
export const isChain = (source: string): boolean => CHAIN.test(source)
