// React Native's Babel preset rewrites spreads, patterns, default arguments, classes and async
// functions. It does so at length, with 8 kB of helpers, and its object spread makes an own
// `__proto__` key the prototype. So the files for Metro come with that syntax already rewritten.
// Whatever has no rule here is left to Babel.
import { join } from 'node:path'
import { contains, withChildren } from './tree.mjs'

const HELPERS = join(import.meta.dirname, 'helpers.js')

const isSpread = (node) => node?.type === 'SpreadElement'
const isRest = (node) => node?.type === 'RestElement'
const hasRest = (node) => node.type === 'ObjectPattern' && node.properties.some(isRest)

/** `items` as arguments: each that `standsAlone` is one, and each run of the others is one. */
function asArguments(items, standsAlone, printAlone, printRun) {
  const groups = []
  for (const item of items) {
    if (standsAlone(item)) groups.push(item)
    else if (Array.isArray(groups.at(-1))) groups.at(-1).push(item)
    else groups.push([item])
  }
  return groups.map((group) => (Array.isArray(group) ? printRun(group) : printAlone(group)))
}

function joinedList(items, print) {
  const parts = asArguments(
    items,
    isSpread,
    ({ argument }) => print(argument),
    (run) => `[${run.map(print)}]`,
  )
  return `$.joinLists(${parts})`
}

function objectLiteral({ properties }, print) {
  const isSpecial = (property) => isSpread(property) || property.computed
  const isPlain = (one) => isSpread(one) || (one.kind === 'init' && !(one.computed && one.method))
  if (!properties.some(isSpecial) || !properties.every(isPlain)) return undefined
  const parts = asArguments(
    properties,
    isSpecial,
    ({ argument, key, value }) =>
      argument ? print(argument) : `$.entry(${print(key)}, ${print(value)})`,
    (run) => `{${run.map(print)}}`,
  )
  return properties.length === 1 && properties[0].computed ? parts[0] : `$.joinObjects(${parts})`
}

function call(node, print) {
  const { callee, arguments: given } = node
  const isOptional = (part) => part.optional || part.type === 'Super'
  if (!given.some(isSpread) || node.optional || contains(callee, isOptional)) return undefined
  const list = joinedList(given, print)
  if (callee.type !== 'MemberExpression') return `(${print(callee)}).apply(void 0, ${list})`
  const key = callee.computed ? print(callee.property) : `'${callee.property.name}'`
  return `$.invoke(${print(callee.object)}, ${key}, ${list})`
}

/** Only arrays are taken apart by position, which tests/packaging/mangling.test.ts checks. */
function arrayPattern({ elements }, print) {
  if (elements.some(isRest)) return undefined
  return `{${elements.flatMap((element, index) => (element ? `${index}: ${print(element)}` : []))}}`
}

/** `pattern = value`, for a declaration. */
function binding(pattern, value, print) {
  const named = hasRest(pattern) && pattern.properties.slice(0, -1)
  if (!named || named.some(({ computed }) => computed)) return `${print(pattern)} = ${value}`
  const keys = JSON.stringify(named.map(({ key }) => key.name ?? key.value))
  const rest = print(pattern.properties.at(-1).argument)
  return `{ 0: {${named.map(print)}}, 1: ${rest} } = $.withRest(${value}, ${keys})`
}

const isLongParameter = (node) => node.type === 'AssignmentPattern' || hasRest(node)

/** A parameter as a plain name, and the statements that do what its default and its pattern did. */
function plainParameter(node, index, print) {
  const target = node.left ?? node
  if (isRest(node)) return { name: print(node), setUp: '' }
  const name = target.name ?? `$${index}`
  const fallback = node.right ? `if (${name} === void 0) ${name} = ${print(node.right)};` : ''
  return { name, setUp: fallback + (target.name ? '' : `let ${binding(target, name, print)};`) }
}

const needsContext = (node) =>
  node.type === 'ThisExpression' || node.name === 'arguments' || node.await

/** Whether `node` is an async function whose body can move into a generator. */
const becomesGenerator = (node) => node.async && !node.generator && !contains(node, needsContext)

/** The parameters and the body of a function, if either has to change. */
function functionParts(node, print) {
  const isAsync = becomesGenerator(node)
  if (!isAsync && (node.async || !node.params.some(isLongParameter))) return undefined
  const parameters = node.params.map((each, index) => plainParameter(each, index, print))
  const setUp = parameters.map((each) => each.setUp).join('')
  const text = print(node.body)
  const body = `{${setUp}${node.expression ? `return (${text})` : text}}`
  return {
    head: `(${parameters.map(({ name }) => name)})`,
    body: isAsync ? `{ return $.runAsync(function* () ${body}) }` : body,
  }
}

function functionOrArrow(node, print) {
  const parts = functionParts(node, print)
  if (!parts) return undefined
  if (node.type === 'ArrowFunctionExpression') return `${parts.head} => ${parts.body}`
  return `function${node.generator ? '*' : ''} ${node.id?.name ?? ''}${parts.head} ${parts.body}`
}

/** A module's `const name = () => ...` as a declaration, which is shorter than what Babel makes of it. */
function declaration({ kind, declarations }, print, owner) {
  const [{ id, init }] = declarations
  const isArrow = id.name && init?.type === 'ArrowFunctionExpression' && !init.async
  if (owner.type !== 'Program' || kind !== 'const' || declarations.length > 1 || !isArrow)
    return undefined
  const { head, body } = functionParts(init, print) ?? {
    head: `(${init.params.map(print)})`,
    body: init.expression ? `{return (${print(init.body)})}` : print(init.body),
  }
  return contains(init, needsContext) ? undefined : `function ${id.name}${head} ${body}`
}

function method(node, print) {
  const { key, value, computed } = node
  const parts = (node.method || node.type === 'MethodDefinition') && functionParts(value, print)
  if (!parts) return undefined
  const modifiers = `${node.static ? 'static ' : ''}${value.generator ? '*' : ''}`
  return `${modifiers}${computed ? `[${print(key)}]` : print(key)}${parts.head} ${parts.body}`
}

/** Whether `node` is so plain that it may be evaluated although its value is not needed. */
const isInert = (node) =>
  /^(Literal|Identifier)$/.test(node.type) || (node.elements ?? node.properties)?.length === 0

const fallback = ({ operator, left, right }, print) =>
  operator === '??' && isInert(right) && `$.or(${print(left)}, ${print(right)})`

const hasOptionalLink = (node) =>
  !!node && (node.optional || hasOptionalLink(node.object ?? node.callee))

/** A chain such as `a.b?.c?.d`, in which every link after an optional one is an optional read. */
function optionalReads(node, print) {
  if (!hasOptionalLink(node)) return print(node)
  const { optional, object, property, computed } = node
  const isRead = optional && object && (!computed || isInert(property))
  const source = isRead && optionalReads(object, print)
  return (
    source && `$.orNothing(${source})${computed ? `[${print(property)}]` : `.${property.name}`}`
  )
}

/** For each type of node: its new text, or undefined if it stays. */
const RULES = {
  ArrayExpression: ({ elements }, print) => elements.some(isSpread) && joinedList(elements, print),
  ArrayPattern: arrayPattern,
  ArrowFunctionExpression: functionOrArrow,
  AssignmentExpression: ({ left, right }, print) =>
    left.type === 'ArrayPattern' && `(${print(left)} = ${print(right)})`,
  AwaitExpression: ({ argument }, print, owner) =>
    becomesGenerator(owner) && `(yield ${print(argument)})`,
  CallExpression: call,
  ClassDeclaration: ({ id, superClass, body }, print) =>
    superClass &&
    !body.body.length &&
    `const ${id.name} = /* @__PURE__ */ $.subclass(${print(superClass)});`,
  FunctionDeclaration: functionOrArrow,
  FunctionExpression: functionOrArrow,
  MethodDefinition: method,
  ObjectExpression: objectLiteral,
  Property: method,
  VariableDeclaration: declaration,
  VariableDeclarator: ({ id, init }, print) =>
    init && hasRest(id) && binding(id, print(init), print),
}

/** With two that cost a call each time, which is nothing beside the work of saving. */
const PERSIST_RULES = {
  ...RULES,
  ChainExpression: ({ expression }, print) => optionalReads(expression, print),
  LogicalExpression: fallback,
}

/** `code` with `rules` applied to `program`, its syntax tree. */
function lowered(code, program, rules) {
  function printIn(owner, node) {
    const inner = node.params ? node : node.value?.params ? node.value : owner
    const print = (child) => printIn(inner, child)
    const text = rules[node.type]?.(node, print, owner)
    if (text) return text
    const result = withChildren(code, node, print)
    return node.type === 'SequenceExpression' ? `(${result})` : result
  }
  return printIn(program, program)
}

/** A Rollup plugin. */
export const lowerSyntax = {
  name: 'lower-syntax',
  transform(code, id) {
    if (id === HELPERS) return null
    const text = lowered(code, this.parse(code), /persist[\\/]src/.test(id) ? PERSIST_RULES : RULES)
    return { code: `import * as $ from ${JSON.stringify(HELPERS)};\n${text}`, map: null }
  },
}
