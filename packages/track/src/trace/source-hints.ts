// What the source text of a function tells. A minifier, a compiler or an engine may change or hide
// the text, so it is only ever a shortcut, or a reason to run a selector more often.

/** Whether a function may read the clock. */
export const mayReadClock = (source: string): boolean =>
  /\b(?:Date|performance)\.now\b|\bnew Date(?:\(\)|(?![\w(]))/.test(source)

/** Whether a function may read a React ref. */
export const mayReadRef = (source: string): boolean => /\.current\b/.test(source)

/** Whether a function may read a store. One of another library does not report that at run time. */
export const mayReadStore = (source: string): boolean => /\bgetState\b/.test(source)

/** The two sides of `===`, of its kin or of `Object.is`: enough of each to tell a variable or a literal. */
const COMPARISON =
  /([\w$.]+|\S)\s*[!=]==?\s*((?:[\w$.[(]|\?\.)+|\S)|Object\.is\(([^(),]+),\s*([^(),]+)\)/g
const LITERAL = /^(?:[\d'"`!-].*|null|undefined|void|true|false)$/
/** A variable, and the first key that is read from it unless that is computed. */
const ACCESS = /(?:^|[^\w$.])([\w$]+)(?=\??(?:\.?\[|\.(?:get|has|at)\(|\.([\w$]+)))/g

type Keys = (string | undefined)[]

function findKeysOfCompared(source: string): Keys {
  const compared = [...source.matchAll(COMPARISON)]
    .map((match) => match.slice(1).filter(Boolean))
    .filter((sides) => !sides.some((side) => LITERAL.test(side)))
    .flat()
  if (!compared.length) return []
  return [...source.matchAll(ACCESS)]
    .filter(([, variable]) => compared.includes(variable!))
    .map(([, , key]) => key)
}

const keysBySource = /* @__PURE__ */ new Map<string, Keys>()

/**
 * The keys that a function reads from a variable which it also compares with what may be an object,
 * as in `rows[i].id + (rows === saved)`. Undefined stands for any key.
 */
export function keysOfCompared(source: string): Keys {
  if (!keysBySource.has(source)) keysBySource.set(source, findKeysOfCompared(source))
  return keysBySource.get(source)!
}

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
