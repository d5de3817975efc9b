import { join } from 'node:path'
import ts from 'typescript'
import { compile } from '../../support/compiler.mjs'
import { run, writeFiles } from '../../support/scratch.mjs'

const DEPTH = 5
const { Alias, Optional, Value } = ts.SymbolFlags
const { BooleanLike, Null, NumberLike, StringLike, Undefined } = ts.TypeFlags
const LEAF = BooleanLike | Null | NumberLike | StringLike | Undefined

const isOurs = (symbol) =>
  symbol?.declarations?.some((node) =>
    /node_modules\/@?stapel\//.test(node.getSourceFile().fileName),
  )

/** Adds to `facts` a line for each member, parameter and member of a union that `type` leads to. */
function describe(checker, facts, type, path, within = []) {
  if (type.flags & ts.TypeFlags.Conditional && path.endsWith('()')) {
    type = checker.getBaseConstraintOfType(type) ?? type
  }
  if (type.isUnionOrIntersection()) {
    return type.types.forEach((member) => describe(checker, facts, member, path, within))
  }
  if (type.flags & LEAF) return facts.add(`${path} can be ${checker.typeToString(type)}`)
  if (!(type.flags & ts.TypeFlags.Object) || within.includes(type) || within.length > DEPTH) return
  const next = (inner, step) => describe(checker, facts, inner, path + step, [...within, type])

  if (!isOurs(type.symbol) && type.objectFlags & ts.ObjectFlags.Reference) {
    return checker.getTypeArguments(type).forEach((inner, index) => next(inner, `<${index}>`))
  }
  for (const member of type.getProperties().filter(isOurs)) {
    if (/^(\$\$|__@)/.test(member.name)) continue
    facts.add(`${path}.${member.name} exists`)
    if (member.flags & Optional) facts.add(`${path}.${member.name} is optional`)
    next(checker.getTypeOfSymbol(member), `.${member.name}`)
  }
  for (const signature of type.getCallSignatures()) {
    facts.add(`${path} can be called`)
    signature.parameters.forEach((each, index) => next(checker.getTypeOfSymbol(each), `(${index})`))
    next(signature.getReturnType(), '()')
  }
}

/**
 * What the declarations installed in `app` say of `entries`, a line for each fact, such as
 * `stapel/middleware: PersistErrorCode can be "read"`. `extension` is `mts` or `cts`.
 */
export function declaredIn(app, entries, extension) {
  const file = join(app, `entries.${extension}`)
  const program = compile(
    { [file]: entries.map((entry) => `import type {} from '${entry}'`).join('\n') },
    { module: ts.ModuleKind.NodeNext, moduleResolution: ts.ModuleResolutionKind.NodeNext },
  )
  const checker = program.getTypeChecker()
  const facts = new Set()
  for (const { moduleSpecifier } of program.getSourceFile(file).statements) {
    const module = checker.getSymbolAtLocation(moduleSpecifier)
    for (const exported of module ? checker.getExportsOfModule(module) : []) {
      const symbol = exported.flags & Alias ? checker.getAliasedSymbol(exported) : exported
      const isValue = symbol.flags & Value
      const path = `${moduleSpecifier.text}: ${exported.name}`
      facts.add(`${path} is a ${isValue ? 'value' : 'type'}`)
      const type = checker[isValue ? 'getTypeOfSymbol' : 'getDeclaredTypeOfSymbol'](symbol)
      describe(checker, facts, type, path)
    }
  }
  return [...facts]
}

// The program imports each name from one subpath. This shows that the others give the same function.
const LOADER = `
import { createRequire } from 'node:module'
const ways = { import: (entry) => import(entry), require: createRequire(import.meta.url) }
const facts = []
for (const [way, load] of Object.entries(ways)) {
  const first = new Map()
  for (const entry of process.argv.slice(2)) {
    const exported = await (async () => load(entry))().catch(() => ({}))
    for (const [name, value] of Object.entries(exported)) {
      facts.push(way + ' ' + entry + ': ' + name + ' is a ' + typeof value)
      const key = entry[0] + name
      if (!first.has(key)) first.set(key, value)
      if (/^(create|createStore|shallow)$/.test(name) && value === exported.default) facts.push(way + ' ' + entry + ': default is ' + name)
      if (name !== 'default' && first.get(key) === value) facts.push(way + ' ' + entry + ': ' + name + ' is the one ' + name)
    }
  }
}
console.log(JSON.stringify(facts))`

/** What Node finds in `entries` as installed in `app`, by `import` and by `require`. */
export const loadedIn = async (app, entries) =>
  JSON.parse(
    await run(writeFiles(app, { 'load.mjs': LOADER }), process.execPath, 'load.mjs', ...entries),
  )
