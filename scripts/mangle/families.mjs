// TypeScript is structural: `{ phase }` in one file can be the `phase` of an interface in another.
// A family is a set of property declarations that have to keep one name, because a value of the one
// type is used as the other.
import ts from 'typescript'
import { filesOf, forEachNode } from './program.mjs'

const MAX_DEPTH = 6

/** The types that a value of `type` can have, with a type parameter replaced by its constraint. */
export function variantsOf(checker, type) {
  const known = type && (checker.getBaseConstraintOfType(type) ?? type)
  if (!known) return []
  return known.isUnion() ? known.types.flatMap((each) => variantsOf(checker, each)) : [known]
}

const isObject = ({ flags }) => flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)

/** Whether it is a type such as `Set<T>` or a tuple, which can hold ours only as an argument. */
const isBuiltIn = (checker, type) =>
  checker.isTupleType(type) ||
  (type.objectFlags & ts.ObjectFlags.Reference &&
    type.symbol?.declarations?.[0].getSourceFile().isDeclarationFile)

/** The pairs of types, one step inside `a` and `b`, that meet where those two do. */
function* innerPairs(checker, a, b, join) {
  if (isBuiltIn(checker, a) && isBuiltIn(checker, b)) {
    const [left, right] = [a, b].map((type) => checker.getTypeArguments(type))
    for (const [index, inner] of left.entries()) {
      yield* (a.target === b.target ? [right[index]] : right).map((other) => [inner, other])
    }
    return
  }
  for (const member of a.getProperties()) {
    const other = b.getProperty(member.name)
    if (other) join([member, other])
    const met = other ? checker.getTypeOfSymbol(other) : b.getStringIndexType()
    if (met) yield [checker.getTypeOfSymbol(member), met]
  }
  yield [a.getStringIndexType(), b.getStringIndexType()]
  for (const one of a.getCallSignatures()) {
    for (const other of b.getCallSignatures()) {
      yield [one.getReturnType(), other.getReturnType()]
      for (const index of one.parameters.keys()) {
        yield [one, other].map((signature) => signature.getTypeParameterAtPosition(index))
      }
    }
  }
}

/** The types that the value of `node` is used as. */
function* usesOf(checker, node) {
  const { parent } = node
  yield checker.getContextualType(node)
  // The type of `a ? b : c`, `a ?? b` or `[a, b]` may be that of just one part.
  if (ts.isConditionalExpression(parent) || ts.isBinaryExpression(parent)) {
    yield checker.getTypeAtLocation(parent)
  } else if (ts.isArrayLiteralExpression(parent)) {
    yield checker.getTypeAtLocation(parent).getNumberIndexType()
  } else if (ts.isReturnStatement(parent)) {
    const owner = ts.findAncestor(parent, ts.isFunctionLike)
    yield checker.getSignatureFromDeclaration(owner).getReturnType()
  } else if (ts.isCallExpression(parent) && parent.arguments.includes(node)) {
    // As declared, since the function sees a type parameter as its constraint.
    const { declaration } = checker.getResolvedSignature(parent)
    const parameter = declaration?.parameters[parent.arguments.indexOf(node)]
    if (parameter) yield checker.getTypeAtLocation(parameter)
    if (/^Object\.(assign|defineProperties)$/.test(parent.expression.getText())) {
      yield checker.getTypeAtLocation(parent.arguments[0])
    }
  }
}

/**
 * `familyOf(symbols)` joins the families of those properties and gives the result. `groups` are lists
 * of types that one value may have, so no two of their members can share a name.
 */
export function findFamilies(program) {
  const checker = program.getTypeChecker()
  const families = new Map()
  const groups = new Map()

  function familyOf(symbols) {
    const declarations = symbols.flatMap((symbol) => symbol.declarations ?? [])
    const parts = declarations.map((each) => families.get(each) ?? new Set([each]))
    const [family = new Set(), ...smaller] = parts.sort((a, b) => b.size - a.size)
    for (const part of smaller) if (part !== family) part.forEach((each) => family.add(each))
    for (const each of [
      ...declarations,
      ...smaller.flatMap((part) => (part === family ? [] : [...part])),
    ]) {
      families.set(each, family)
    }
    return family
  }

  function meet(source, target, depth = 0) {
    const key = `${source?.id} ${target?.id}`
    if (groups.has(key) || depth > MAX_DEPTH) return
    const [sources, targets] = [source, target].map((type) =>
      variantsOf(checker, type).filter(isObject),
    )
    groups.set(key, [...sources, ...targets])
    for (const a of sources) {
      for (const b of targets.filter((type) => type !== a)) {
        for (const [x, y] of innerPairs(checker, a, b, familyOf)) meet(x, y, depth + 1)
      }
    }
  }

  for (const file of filesOf(program)) {
    forEachNode(file, (node) => {
      if (ts.isHeritageClause(node)) {
        const own = checker.getTypeAtLocation(node.parent)
        for (const base of node.types) meet(own, checker.getTypeAtLocation(base))
      } else if (ts.isExpression(node) && ts.isExpressionNode(node)) {
        const type = checker.getTypeAtLocation(node)
        if (!variantsOf(checker, type).some(isObject)) return
        for (const use of usesOf(checker, node)) meet(type, use)
      }
    })
  }
  return { familyOf, groups: [...groups.values()] }
}
