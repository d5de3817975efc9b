import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import ts from 'typescript'
import { describe, expect, it } from 'vitest'
import { PRIVATE_TYPES } from '../../scripts/mangle/private-types.mjs'
import { filesOf, forEachNode, sourceProgram } from '../../scripts/mangle/program.mjs'
import { mangledSources } from '../../scripts/mangle/rename.mjs'
import { compile, errorsOf } from '../support/compiler.mjs'
import { ROOT } from '../support/scratch.mjs'

describe('a member of a private type', () => {
  const path = join(ROOT, 'packages/sample/src/sample.ts')
  const PRIVATE = 'interface Private { secret?: number }\n'
  const evaluate = (text) => runInNewContext(ts.transpile(text, { target: ts.ScriptTarget.ES2021 }))

  /** Whether the build renames `secret` in `code`, which has to give 1 either way. */
  function isRenamed(code) {
    const program = compile({ [path]: PRIVATE + code }, { lib: ['lib.es2021.d.ts'] })
    expect(errorsOf(program)).toEqual([])
    const mangled = mangledSources(program, ['sample/Private', 'sample/Wider'])[path]
    expect([evaluate(code), evaluate(mangled)]).toEqual([1, 1])
    return !mangled.startsWith(PRIVATE)
  }

  it.each([
    'const secret = 1, a: Private = { secret }; a.secret',
    'const a: Private = { secret: 1 }; { const { secret = 0 } = a; secret }',
    'const a: Private = { secret: 1 }; +("secret" in a)',
    'const plain = { secret: 1 }, a: Private = { ...plain }; a.secret',
    'const plain = [{ secret: 1 }], all = new Set<Private>(plain); [...all][0].secret',
    'const make = () => ({ secret: 1 }), use = (get: () => Private) => get().secret; use(make)',
    'const read = <T extends Private>(a: T) => a.secret; read({ secret: 1 })',
    'const a: Private = {}; Object.assign(a, { secret: 1 }); a.secret',
    'const a: Private = {}; Object.defineProperties(a, { secret: { value: 1 } }); a.secret',
    'const a: Private = { secret: 1 }, b = { ...a, e: 2 }; b.secret',
    'const a: Private = {}, b = a.secret ? a : { secret: 1 }; b.secret',
    'interface Wider extends Private { more: 2 }; const a: Wider = { secret: 1, more: 2 }; a.secret',
    'interface Wider { more?: 2 }; const a: Wider = { more: 2 }, b = a as Private; b.secret ?? 1',
    'interface Saved { secret: number }; const a: Saved = { secret: 1 }; +(JSON.stringify(a)[2] === "s")',
  ])('is renamed in: %s', (code) => expect(isRenamed(code)).toBe(true))

  it.each([
    'interface Saved { secret?: number }; const a: Private = { secret: 1 }, b: Saved = a; b.secret',
    'const a: Private = { secret: 1 }, key = "secret"; a[key]',
    'const a: Private = { secret: 1 }; Reflect.get(a, "secret")',
    'const a: Private = { secret: 1 }, b: object = a; +("secret" in b)',
    'const a: Private = { secret: 1 }; (a as any).secret',
    'class Wider { constructor(public secret: number) {} }; const a: Private = new Wider(1); a.secret',
    'const plain: unknown = { secret: 1 }; (plain as Private).secret',
    'const a: Private = { secret: 1 }, b: unknown = a; (b as { secret: number }).secret',
  ])('keeps its name in: %s', (code) => expect(isRenamed(code)).toBe(false))
})

describe("the packages' source", () => {
  const program = sourceProgram()
  const checker = program.getTypeChecker()
  const idOf = (node) =>
    `${node.getSourceFile().fileName.match(/.*\/(\w+)\/src\//)?.[1]}/${node.name?.text}`

  it('still type-checks with its private names shortened', () => {
    const sources = mangledSources(program)
    expect(Object.values(sources).join()).not.toMatch(/\.finishBuilding\b/)
    expect(Object.values(sources).join()).not.toContain("'building'")
    expect(errorsOf(sourceProgram(sources))).toEqual([])
  })

  // The files for Metro read a pattern's items by index, and core's exports once.
  it('takes only arrays apart by position, and exports no variable from core', () => {
    const found = []
    for (const file of filesOf(program)) {
      forEachNode(file, (node) => {
        const isAssigned =
          ts.isArrayLiteralExpression(node) && ts.isDestructuringAssignment(node.parent)
        if (!isAssigned && !ts.isArrayBindingPattern(node)) return
        const type = checker.getTypeAtLocation(isAssigned ? node.parent.right : node)
        if (!checker.isArrayLikeType(type)) found.push(node.parent.getText())
      })
      if (/core.src/.test(file.fileName)) found.push(...(file.text.match(/^export let.*/gm) ?? []))
    }
    expect(found).toEqual([])
  })

  it('has each type that is listed as private, and no public export leads to one', () => {
    const declared = filesOf(program).flatMap((file) => file.statements.map(idOf))
    expect(PRIVATE_TYPES.filter((id) => !declared.includes(id))).toEqual([])

    const target = (symbol) =>
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
    const isSignature = (node) =>
      !(ts.isFunctionDeclaration(node) && node.body && node.symbol.declarations.length > 1)
    const reached = new Set(
      filesOf(program)
        .filter(({ fileName }) => /src\/(index|testing)\.ts$/.test(fileName))
        .flatMap((file) => checker.getExportsOfModule(checker.getSymbolAtLocation(file)))
        .flatMap((symbol) => target(symbol).declarations.filter(isSignature)),
    )
    for (const declaration of reached) {
      forEachNode(declaration, (node) => {
        const name = node.typeName ?? (ts.isExpressionWithTypeArguments(node) && node.expression)
        if (!name || ts.findAncestor(node, ts.isBlock)) return
        for (const each of target(checker.getSymbolAtLocation(name)).declarations ?? []) {
          if (!each.getSourceFile().isDeclarationFile) reached.add(each)
        }
      })
    }
    const exposed = [...reached].map(idOf)
    expect(exposed).toContain('persist/JSONStorageOptions')
    expect(PRIVATE_TYPES.filter((id) => exposed.includes(id))).toEqual([])
  })
})
