/** A node of a trie with one level per argument. */
interface Node<V> {
  primitives?: Map<unknown, Node<V>>
  objects?: WeakMap<object, Node<V>>
  value?: V
}

// Well above the rows of a long list, which ask for one entry each at every change.
const GENERATION = 20_000

function child<V>(node: Node<V>, key: unknown): Node<V> {
  const children = (
    Object(key) === key ? (node.objects ??= new WeakMap()) : (node.primitives ??= new Map())
  ) as Map<unknown, Node<V>>
  if (!children.has(key)) children.set(key, {})
  return children.get(key)!
}

/** Calls `make` once per argument list. Lists that fall out of use are forgotten. */
export function memoByArguments<V>(make: (args: unknown[]) => V): (args: unknown[]) => V {
  let recent: Node<V> = {}
  let older: Node<V> = {}
  let size = 0
  return (args) => {
    const node = args.reduce(child<V>, recent)
    if (node.value) return node.value
    node.value = args.reduce(child<V>, older).value ?? make(args)
    if (++size === GENERATION) [older, recent, size] = [recent, {}, 0]
    return node.value
  }
}
