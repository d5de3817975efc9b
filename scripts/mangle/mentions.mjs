import ts from 'typescript'
import { variantsOf } from './families.mjs'
import { filesOf, forEachNode } from './program.mjs'

const asIs = (short) => short
const quoted = (short) => `'${short}'`

const isMember = (node) =>
  ts.isObjectLiteralElement(node) || ts.isTypeElement(node) || ts.isClassElement(node)

/** For an identifier that names a property: the node with its object's type, and how to rename it. */
function identifierMention(node) {
  const { parent, text } = node
  if (ts.isBindingElement(parent) && ts.isObjectBindingPattern(parent.parent)) {
    if (parent.dotDotDotToken || node !== (parent.propertyName ?? parent.name)) return undefined
    return { object: parent.parent, write: parent.propertyName ? asIs : (s) => `${s}: ${text}` }
  }
  if (parent.name !== node) return undefined
  if (ts.isPropertyAccessExpression(parent)) return { object: parent.expression, write: asIs }
  if (!isMember(parent)) return undefined
  return { write: ts.isShorthandPropertyAssignment(parent) ? (s) => `${s}: ${text}` : asIs }
}

/** The same for the key in `'key' in value`, `Type['key']` and `Pick<Type, 'key'>`. */
function stringMention(node) {
  const { parent } = node
  if (parent.operatorToken?.kind === ts.SyntaxKind.InKeyword) {
    return { object: parent.right, write: quoted }
  }
  if (!ts.isLiteralTypeNode(parent)) return undefined
  const user = (ts.isUnionTypeNode(parent.parent) ? parent.parent : parent).parent
  const picks = /^(Pick|Omit)$/.test(user.typeName?.text)
  const object = picks ? user.typeArguments[0] : user.objectType
  return object && { object, write: quoted }
}

/** The key of `object[key]`, and what may be one in a call such as `Reflect.get(object, key)`. */
function computedKeysIn(node) {
  if (ts.isElementAccessExpression(node)) {
    return [{ object: node.expression, key: node.argumentExpression }]
  }
  const [object, key] = ts.isCallExpression(node) ? node.arguments : []
  return key ? [{ object, key }] : []
}

/**
 * Every place in the source that names a property: its `node`, the `symbols` that it may mean, and
 * `write`, which gives the text for another name. A key that is computed has no `write`.
 */
export function findMentions(program) {
  const checker = program.getTypeChecker()
  const typesOf = (node) => variantsOf(checker, checker.getTypeAtLocation(node))
  const propertiesOf = (object, name) =>
    typesOf(object).flatMap((type) => type.getProperty(name) ?? [])
  const mentions = []

  function visit(node) {
    for (const { object, key } of computedKeysIn(node)) {
      for (const { value } of typesOf(key).filter((type) => type.isStringLiteral())) {
        mentions.push({ node, symbols: propertiesOf(object, value) })
      }
    }
    const found = ts.isIdentifier(node)
      ? identifierMention(node)
      : ts.isStringLiteral(node) && stringMention(node)
    if (!found) return
    const symbols = found.object ? propertiesOf(found.object, node.text) : [node.parent.symbol]
    const isAny =
      found.object && typesOf(found.object).some(({ flags }) => flags & ts.TypeFlags.Any)
    const isUntyped = isAny || (ts.isStringLiteral(node) && !symbols.length)
    mentions.push({ node, symbols, write: found.write, isUntyped })
  }

  for (const file of filesOf(program)) forEachNode(file, visit)
  return mentions
}
