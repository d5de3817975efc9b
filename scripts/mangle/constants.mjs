import ts from 'typescript'
import { filesOf, forEachNode } from './program.mjs'

/** Whether `node` reads a variable, in a place where a number can stand instead. */
const isRead = (node) =>
  ts.isIdentifier(node) &&
  ts.isExpressionNode(node) &&
  node !== node.parent.name &&
  !ts.isPropertyAccessExpression(node.parent) &&
  !ts.isTypeQueryNode(node.parent)

/** Each use of a constant such as `MAX_DEPTH`, with its number as the `text`. Minifiers leave them be. */
export function findConstants(program) {
  const checker = program.getTypeChecker()
  const uses = []
  function visit(node) {
    if (!isRead(node) || !/^[A-Z_]+$/.test(node.text)) return
    const declaration = checker.getSymbolAtLocation(node)?.valueDeclaration
    const value = declaration && ts.isVarConst(declaration) && declaration.initializer
    const text = value ? value.getText() : ''
    if (/^-?\d[\d_e]*$/.test(text))
      uses.push({ node, text: text.startsWith('-') ? `(${text})` : text })
  }
  for (const file of filesOf(program)) forEachNode(file, visit)
  return uses
}
