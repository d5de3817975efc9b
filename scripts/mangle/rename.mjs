import ts from 'typescript'
import { findConstants } from './constants.mjs'
import { findFamilies } from './families.mjs'
import { findMentions } from './mentions.mjs'
import { KEPT, PRIVATE_TYPES, PRIVATE_UNIONS, SEALED } from './private-types.mjs'
import { filesOf } from './program.mjs'
import { findWords } from './words.mjs'

// Minifiers give variables these letters first, so they compress best.
const LETTERS = [...'etnroiasulcdfphmgvybwxkjqzETNROIASULCDFPHMGVYBWXKJQZ']

const workspaceOf = (node) => node.getSourceFile().fileName.match(/.*\/(\w+)\/src\//)?.[1]

/** The named type that `declaration` is a member of, as `<package>/<name>`, if any. */
function ownerOf(declaration) {
  // A parameter property is also a variable of the constructor, which no mention covers.
  if (declaration.getSourceFile().isDeclarationFile || ts.isParameter(declaration)) return 'foreign'
  const owner = ts.findAncestor(declaration.parent, (node) =>
    ts.isObjectLiteralExpression(node)
      ? 'quit'
      : ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isClassLike(node),
  )
  if (!owner) return undefined
  const augmented = ts.findAncestor(owner, ts.isModuleDeclaration)?.name.text
  return `${augmented?.split('/')[1] ?? workspaceOf(owner)}/${owner.name?.text}`
}

/**
 * Returns `rankOf(mention)`: the place in `privateTypes` of the first type that has the member, or
 * -1 if it keeps its name. It does wherever the checker cannot see all that is done with it.
 */
function ranking(mentions, familyOf, privateTypes) {
  const ownersOf = ({ symbols }) => [...familyOf(symbols)].flatMap((each) => ownerOf(each) ?? [])
  const computed = new Set(
    mentions.filter(({ write }) => !write).map(({ symbols }) => familyOf(symbols)),
  )
  // Read from `any`, or written in an object of no named type, which may get here through `unknown`.
  const untraced = new Set(
    mentions
      .filter((each) => each.isUntyped || (each.symbols.length && !ownersOf(each).length))
      .map(({ node }) => `${workspaceOf(node)}/${node.text}`),
  )
  return (mention) => {
    const { text } = mention.node
    const owners = ownersOf(mention)
    const isKept = (owner) =>
      KEPT[owner]?.includes(text) ||
      (!SEALED.includes(owner) && untraced.has(owner.replace(/\w+$/, text)))
    if (!owners.length || owners.some(isKept) || computed.has(familyOf(mention.symbols))) return -1
    return Math.min(...owners.map((owner) => privateTypes.indexOf(owner)))
  }
}

/** Gives each of `names`, in order, the first short name that none in a group with it has. */
function shorten(names, groups) {
  const pairs = LETTERS.flatMap((first) => LETTERS.map((second) => first + second))
  const candidates = [...LETTERS, ...pairs]
  const company = groups.map((types) =>
    types.flatMap((type) =>
      type
        .getProperties()
        .map(({ name }) => name)
        .filter((name) => names.has(name) || name.length <= 2),
    ),
  )
  const shortOf = new Map()
  for (const name of names) {
    const others = company.filter((group) => group.includes(name)).flat()
    const used = new Set(others.flatMap((other) => [other, shortOf.get(other)]))
    shortOf.set(
      name,
      candidates.find((short) => !used.has(short)),
    )
  }
  return shortOf
}

/** The mentions to rename, each with its new `text`. A name has one short form everywhere. */
export function findRenames(program, privateTypes = PRIVATE_TYPES) {
  const { familyOf, groups } = findFamilies(program)
  const mentions = findMentions(program)
  // One mention can join families, as when it is on a union, so all are joined before any is judged.
  for (const { symbols } of mentions) familyOf(symbols)
  const rankOf = ranking(mentions, familyOf, privateTypes)
  const renames = mentions
    .map((each) => ({ ...each, rank: rankOf(each) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)

  const shortOf = shorten(new Set(renames.map(({ node }) => node.text)), groups)
  return renames.map(({ node, write }) => ({ node, text: write(shortOf.get(node.text)) }))
}

/** The source of `program`, as a record of path to text, with private names shortened and numbers written out. */
export function mangledSources(program, privateTypes, privateUnions = PRIVATE_UNIONS) {
  const sources = Object.fromEntries(filesOf(program).map((file) => [file.fileName, file.text]))
  const edits = [
    ...findRenames(program, privateTypes),
    ...findWords(program, privateUnions),
    ...findConstants(program),
  ]
  const lastFirst = edits.sort((a, b) => b.node.end - a.node.end)
  for (const { node, text } of lastFirst) {
    const { fileName } = node.getSourceFile()
    const source = sources[fileName]
    sources[fileName] = source.slice(0, node.getStart()) + text + source.slice(node.end)
  }
  return sources
}
