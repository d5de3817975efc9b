import { childrenOf, containerLike, type Entries } from './children.js'

/** `container` with each child replaced by what `convert` makes of it. It is no copy if none changes. */
export function mapChildren(
  container: object,
  convert: (child: unknown, key: unknown) => unknown,
): object {
  const entries = childrenOf(container)
  const mapped: Entries = entries.map(([key, child]) => [key, convert(child, key)])
  const isSame = mapped.every(([, child], index) => Object.is(child, entries[index]![1]))
  return isSame ? container : containerLike(container, mapped)
}
