// Nothing compresses a Metro bundle, and its minifier shortens variables only. So what a file
// repeats, such as `Object.keys`, `'waiting'` or a name from another file, is put in a variable.
import { childrenOf, withChildren } from './tree.mjs'

// Their functions need no `this`.
const NAMESPACES = /^(Object|Array|JSON|Reflect|Symbol)$/
// Metro would write one out at each use, so as to load the file late. These are needed at the start.
const EAGER_REQUIRE = /^const (\w+) = (require\('[^']+\/(?:kernel|structure)\.js'\));\n/gm

/** Whether a variable can stand for `node`, and costs the engine nothing there. */
function isConstant(node, parent, files) {
  if (node.type === 'MemberExpression') {
    return !node.computed && (NAMESPACES.test(node.object.name) || files.has(node.object.name))
  }
  const isSyntax = parent.key === node || parent.directive || parent.callee?.name === 'require'
  const isTypeTest = parent.left?.operator === 'typeof'
  if (isSyntax || isTypeTest || parent.shorthand || parent.property === node) return false
  return typeof node.value === 'string' || node.name === 'undefined'
}

/** The nodes of `program` that a variable can stand for, by their text. */
function findConstants(code, program, files) {
  const found = new Map()
  function visit(node, parent) {
    if (!isConstant(node, parent, files)) return childrenOf(node).forEach((one) => visit(one, node))
    const text = code.slice(node.start, node.end)
    found.set(text, [...(found.get(text) ?? []), node])
  }
  visit(program, {})
  return found
}

/** Whether a variable of two letters is shorter in all, once minified. */
function pays([text, nodes], files) {
  const length = files.has(nodes[0].object?.name) ? 3 : text.replace('undefined', 'void 0').length
  return nodes.length * (length - 2) > length + 4
}

/** A Rollup plugin for CommonJS output. */
export const nameRepeats = {
  name: 'name-repeats',
  renderChunk(whole) {
    const requires = [...whole.matchAll(EAGER_REQUIRE)]
    const files = new Set(requires.map(([, name]) => name))
    const code = whole.replace(EAGER_REQUIRE, '')
    const program = this.parse(code)
    const repeats = [...findConstants(code, program, files)].filter((each) => pays(each, files))
    const names = new Map(
      repeats.flatMap(([, nodes], index) => nodes.map((node) => [node, `$$${index}`])),
    )
    const print = (node) => names.get(node) ?? withChildren(code, node, print)
    const head = [
      ...requires.map(([, name, call]) => `let ${name};\n${name} = ${call};`),
      ...repeats.map(([text], index) => `const $$${index} = ${text};`),
    ]
    return print(program).replace(/^'use strict';/, (line) => [line, ...head].join('\n'))
  },
}
