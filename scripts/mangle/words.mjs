import ts from 'typescript'
import { filesOf, forEachNode } from './program.mjs'

const isComparison = (node) =>
  ts.isBinaryExpression(node) && /^[=!]==$/.test(node.operatorToken.getText())

/** The type that the literal `node` is part of or given as, or that what it is compared with was declared as. */
function typeMetBy(checker, node) {
  const { parent } = node
  if (ts.isLiteralTypeNode(parent)) return checker.getTypeAtLocation(parent.parent)
  const isCase = ts.isCaseClause(parent)
  if (!isCase && !isComparison(parent)) return checker.getContextualType(node)
  const other = isCase
    ? parent.parent.parent.expression
    : [parent.left, parent.right].find((side) => side !== node)
  // Not the type at this place, which a test further up may have narrowed.
  const symbol = checker.getSymbolAtLocation(other)
  return symbol && checker.getTypeOfSymbol(symbol)
}

/** Each use of a word of the `unions`, named as `<package>/<name>`, with its number as the `text`. */
export function findWords(program, unions) {
  const checker = program.getTypeChecker()
  const isListed = ({ aliasSymbol }) => {
    const file = aliasSymbol?.declarations[0].getSourceFile().fileName
    return unions.includes(`${file?.match(/.*\/(\w+)\/src\//)?.[1]}/${aliasSymbol?.name}`)
  }
  const uses = []
  function visit(node) {
    if (!ts.isStringLiteral(node)) return
    const type = typeMetBy(checker, node)
    if (!type || !isListed(type)) return
    // From one, so that each is truthy, as a word is.
    uses.push({ node, text: `${type.types.findIndex(({ value }) => value === node.text) + 1}` })
  }
  for (const file of filesOf(program)) forEachNode(file, visit)
  return uses
}
