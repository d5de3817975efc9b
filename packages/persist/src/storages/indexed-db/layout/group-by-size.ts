/** `items` in order, in groups of at most `limit` in size. An item that is larger is alone. */
export function groupBySize<T>(items: T[], sizeOf: (item: T) => number, limit: number): T[][] {
  const groups: T[][] = []
  let size = Infinity
  for (const item of items) {
    const own = sizeOf(item)
    if ((size += own) > limit) {
      groups.push([])
      size = own
    }
    groups[groups.length - 1]!.push(item)
  }
  return groups
}
