import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { compile } from '../support/compiler.mjs'
import { ROOT } from '../support/scratch.mjs'

const entries = ['.', ...readdirSync(join(ROOT, 'packages')).map((name) => `packages/${name}`)]
  .map((folder) => join(ROOT, folder, 'package.json'))
  .filter((path) => existsSync(path))
  .map((path) => JSON.parse(readFileSync(path, 'utf8')))
  .flatMap(({ name, exports = {} }) =>
    Object.keys(exports).map((subpath) => name + subpath.slice(1)),
  )
  .filter((entry) => !/\/(package\.json|internal)$/.test(entry))

const path = join(import.meta.dirname, 'entries.ts')
const program = compile({ [path]: entries.map((entry) => `import '${entry}'`).join('\n') })
const checker = program.getTypeChecker()

const exported = program.getSourceFile(path).statements.map(({ moduleSpecifier }) => ({
  entry: moduleSpecifier.text,
  symbols: checker
    .getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier))
    .map((symbol) => [
      symbol.name,
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    ])
    .sort(([a], [b]) => (a < b ? -1 : 1)),
}))

const printer = ts.createPrinter({ removeComments: true })
const isOurs = (node) =>
  /\/dist\/esm\//.test(node.getSourceFile().fileName) &&
  !node.getSourceFile().fileName.includes('node_modules')

/** The declarations of `symbols` and of the types of ours that they name, however indirectly. */
function declarationsOf(symbols) {
  const reached = new Set(symbols.flatMap(({ declarations }) => declarations))
  function visit(node) {
    let symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
    if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol)
    if (
      symbol &&
      symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Class)
    ) {
      symbol.declarations.filter(isOurs).forEach((declaration) => reached.add(declaration))
    }
    node.forEachChild(visit)
  }
  for (const declaration of reached) visit(declaration)
  return [...reached].map((node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
      .replace(/^(export )?(declare )?/, ''),
  )
}

// To accept a change: npx vitest run --project docs --update. Whatever is listed has been released.
it('exports the names in the committed listing', async () => {
  const lines = exported.flatMap(({ entry, symbols }) =>
    symbols.map(
      ([name, { flags }]) => `${entry}: ${flags & ts.SymbolFlags.Value ? '' : 'type '}${name}\n`,
    ),
  )
  await expect(lines.join('')).toMatchFileSnapshot('public-exports.txt')
})

it('declares the types in the committed listing', async () => {
  const symbols = exported
    .filter(({ entry }) => entry.startsWith('stapel'))
    .flatMap(({ symbols }) => symbols.map(([, symbol]) => symbol))
  await expect(`${declarationsOf(symbols).sort().join('\n')}\n`).toMatchFileSnapshot(
    'public-types.txt',
  )
})

it.each(exported)(
  'has a doc comment on every export of $entry, and a value for each that declares one',
  async ({ entry, symbols }) => {
    const undocumented = symbols.filter(
      ([, symbol]) => !symbol.getDocumentationComment(checker).length,
    )
    expect(undocumented.map(([name]) => name)).toEqual([])
    const values = symbols
      .filter(([, { flags }]) => flags & ts.SymbolFlags.Value)
      .map(([name]) => name)
    expect(Object.keys(await import(entry)).sort()).toEqual(values)
  },
)
