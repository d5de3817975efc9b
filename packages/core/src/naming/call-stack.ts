import { captureSite, type CallSite } from './call-site.js'

/** A line of a call stack. */
export interface Frame {
  /** The line as it was written. */
  text: string
  /** The function's own name. Empty for an anonymous one. */
  name: string
  /** What the engine printed, which holds a name such as `cart/add` whole. */
  path: string
  /** The file, line and column. */
  place: string
  /** The key that the function was called under, if that is not its name. Only V8 says. */
  alias?: string
  /** The type of `this`, such as `Object`. Only V8 says. */
  owner?: string
  /** The named function that an anonymous one is written in. Only Firefox says. */
  parent?: string
  /** Not a caller, but a function that awaits the result or scheduled the call. */
  async?: boolean
}

// "    at async Object.increment [as inc] (file:1:2)", or "    at file:1:2".
const V8 = /^\s+at (async )?(?:new )?(?:(.*?)(?: \[as (.+?)\])? \((.*)\)|(.*))$/
// "async*useStore</inc@file:1:2" in Firefox; "inc@file:1:2" or "module code@file:1:2" in Safari.
const GECKO = /^([^*@]*\*|async )?([^@]*)@(.*)$/
// Anything beyond ASCII counts as a letter: Babel would expand a Unicode property into 19 kB.
const IDENTIFIER = /^(?!\d)[\w$\u00a1-\uffff]+$/

function lastName(path = ''): string {
  const name = path.split(/[./]/).pop()!
  return IDENTIFIER.test(name) && name !== 'eval' && name !== 'anonymous' ? name : ''
}

function parseFrame(line: string): Frame | [] {
  const v8 = V8.exec(line)
  if (v8) {
    const [, async, path = '', alias, place = v8[5]!] = v8
    const owner = /^(\w+)\./.exec(path)?.[1]
    return { text: line, name: lastName(path), path, place, alias, owner, async: !!async }
  }
  const gecko = GECKO.exec(line)
  if (!gecko) return []
  const [, async, path, place] = gecko
  const parent = lastName(path!.replace(/[/<]+$/, ''))
  return { text: line, name: lastName(path), path: path!, place: place!, parent, async: !!async }
}

/** The frames of an `Error.stack` from V8, Firefox or Safari, innermost first. */
export const parseStack = (stack: string): Frame[] => stack.split('\n').flatMap(parseFrame)

/** The frames of `site`. `Error.prepareStackTrace` can make a stack anything. */
export const framesAt = ({ stack }: CallSite): Frame[] =>
  typeof stack === 'string' ? parseStack(stack) : []

/** The current call stack. */
export const callStack = (): Frame[] => framesAt(captureSite())
