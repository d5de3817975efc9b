// What the source text of a function tells. A minifier, a compiler or an engine may change or hide
// the text, so nothing that a pure selector shows rests on it: it is only a shortcut, or a reason
// to run an impure selector more often.

/** Whether a function may read the clock. */
export const mayReadClock = (source: string): boolean =>
  /\b(?:Date|performance)\.now\b|\bnew Date(?:\(\)|(?![\w(]))/.test(source)

/** Whether a function may read a React ref. */
export const mayReadRef = (source: string): boolean => /\.current\b/.test(source)

/** Whether a function may read a store. One of another library does not report that at run time. */
export const mayReadStore = (source: string): boolean => /\bgetState\b/.test(source)

function chainPattern(): RegExp {
  const name = '[\\w$]+'
  // The parameter of `s =>`, `(s) =>` or `function (s)`. Later parts know it as \1.
  const head = `(?:function(?: ${name})? ?)?\\(?(${name})\\)?\\s*(?:=>)?\\s*`
  // A literal, a variable or a field of one, such as `props.id`: never the state or a ref.
  const operand = `(?:"[\\w -]*"|'[\\w -]*'|!?(?!\\1(?![\\w$]))${name}(?:\\.(?!current\\b)${name})?)`
  const entry = `\\??\\.(?:get|has)\\(${operand}\\)`
  const walk = `\\1(?:${entry}|\\??\\.${name}|(?:\\?\\.)?\\[${operand}\\])+`
  // These operators look only at the value found, and call nothing on it.
  const test = `!{0,2}${walk}(?: ?(?:[!=]==|\\?\\?|\\|\\|) ?${operand})?`
  return RegExp(`^${head}(?:${test}|\\{\\s*return ?${test};?\\s*\\})$`)
}

const CHAIN = /* @__PURE__ */ chainPattern()

/**
 * For a function that only walks down its argument, and returns or tests the value that it finds:
 * whether its keys are all written out, or may come from variables, or from fields of variables.
 */
export type ChainForm = 'fixed' | 'variables' | 'fields'

export function chainFormOf(source: string): ChainForm | undefined {
  if (!CHAIN.test(source)) return undefined
  if (/(?:[[(]|==|\?\?|\|\|) ?!?[\w$]+\./.test(source)) return 'fields'
  return /\[|\.(?:get|has)\(/.test(source) ? 'variables' : 'fixed'
}

/** Whether such a function ends in a comparison or a fallback, whose other side no walk shows. */
export const hasOperand = (source: string): boolean => /==|\?\?|\|\|/.test(source)
