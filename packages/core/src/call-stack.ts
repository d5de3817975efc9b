/** A line of a call stack. */
export interface Frame {
  /** The function's own name, or the key it was called under. Empty for an anonymous one. */
  name: string
  /** The named function that an anonymous one is written in. Only Firefox says. */
  parent?: string
}

// "    at async Object.increment [as inc] (file:1:2)", or "    at file:1:2".
const V8 = /^\s+at (?:(?:async |new )?(.*?)(?: \[as (.+?)\])? \(.*\)|.*)$/
// "async*useStore</inc@file:1:2" in Firefox; "inc@file:1:2" or "module code@file:1:2" in Safari.
const GECKO = /^(?:[^*@]*\*)?([^@]*)@/
const IDENTIFIER = /^[\p{L}_$][\p{L}\p{N}_$]*$/u

function lastName(path = ''): string {
  const name = path.split(/[./]/).pop()!
  return IDENTIFIER.test(name) && name !== 'eval' && name !== 'anonymous' ? name : ''
}

/** The frames of an `Error.stack` from V8, Firefox or Safari, innermost first. */
export function parseStack(stack: string): Frame[] {
  return stack.split('\n').flatMap((line) => {
    const v8 = V8.exec(line)
    if (v8) return { name: lastName(v8[2] ?? v8[1]) }
    const path = GECKO.exec(line)?.[1]
    if (path === undefined) return []
    return { name: lastName(path), parent: lastName(path.replace(/[/<]+$/, '')) }
  })
}

/** The current call stack, deep enough to see past a tall stack of middleware. */
export function callStack(): Frame[] {
  const engine = Error as { stackTraceLimit?: number }
  const limit = engine.stackTraceLimit
  // Reflect does not throw where the built-ins are frozen.
  if (limit !== undefined) Reflect.set(engine, 'stackTraceLimit', 50)
  const { stack = '' } = new Error()
  if (limit !== undefined) Reflect.set(engine, 'stackTraceLimit', limit)
  return parseStack(stack)
}
