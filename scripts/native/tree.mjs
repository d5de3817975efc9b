// For the syntax trees that Rollup's parser gives.

export const childrenOf = (node) =>
  Object.values(node)
    .flat()
    .filter((child) => child?.type)
    .sort((a, b) => a.start - b.start || b.end - a.end)

export const contains = (node, test) =>
  test(node) || childrenOf(node).some((one) => contains(one, test))

/** The text of `node` in `code`, with what `print` makes of each child in its place. */
export function withChildren(code, node, print) {
  let [text, at] = ['', node.start]
  for (const child of childrenOf(node)) {
    // The key and the value of a shorthand property are the same piece of text.
    if (child.start < at) continue
    text += code.slice(at, child.start) + print(child)
    at = child.end
  }
  return text + code.slice(at, node.end)
}
