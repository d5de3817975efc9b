// The rows in order: a 32-way trie over their positions. A removal leaves a gap, and a node that
// becomes empty is dropped, so memory follows the rows that are left and nothing is ever renumbered.
// That is why two versions share every node in which they do not differ, however far apart they are.
import type { Row, RowChange } from '@stapel/core/internal'

const WIDTH = 32

/** A node whose `span` is 1 holds rows. Any other holds nodes. */
type Node = (Node | Row | undefined)[]

export interface RowTree {
  root: Node | undefined
  /** How many positions each child of the root covers. */
  span: number
}

// By division, since positions may pass the 32 bits that a shift works on.
const slotOf = (position: number, span: number): number => (position / span) & (WIDTH - 1)

/** The same rows in a tree that is tall enough to hold `position`. */
function reaching({ root, span }: RowTree, position: number): RowTree {
  for (; position >= span * WIDTH; span *= WIDTH) root &&= [root]
  return { root, span }
}

/** `rows` are in order of position. */
export function buildTree(rows: Row[]): RowTree {
  const { span: rootSpan } = reaching(
    { root: undefined, span: 1 },
    rows[rows.length - 1]?.position ?? 0,
  )
  const root: Node = []
  for (const row of rows) {
    let node = root
    for (let span = rootSpan; span > 1; span /= WIDTH) {
      node = (node[slotOf(row.position, span)] ??= []) as Node
    }
    node[slotOf(row.position, 1)] = row
  }
  return { root, span: rootSpan }
}

export function rowAt({ root, span }: RowTree, position: number): Row | undefined {
  if (position >= span * WIDTH) return undefined
  let found: Node[number] = root
  for (; span >= 1 && found; span /= WIDTH) found = (found as Node)[slotOf(position, span)]
  return found as Row | undefined
}

/** `tree` with `row` at `position`, or with a gap there. */
export function withRow(tree: RowTree, position: number, row?: Row): RowTree {
  function change(node: Node | undefined, span: number): Node | undefined {
    const copy = node ? node.slice() : []
    const slot = slotOf(position, span)
    copy[slot] = span === 1 ? row : change(copy[slot] as Node | undefined, span / WIDTH)
    return row || copy.some(Boolean) ? copy : undefined
  }
  const { root, span } = reaching(tree, position)
  return { root: change(root, span), span }
}

/** The nodes that hold rows, in order, from the one in which `start` falls. */
export function* leavesOf({ root, span }: RowTree, start = 0): Generator<(Row | undefined)[]> {
  if (!root) return
  if (span === 1) return yield root as (Row | undefined)[]
  for (let slot = Math.max(0, Math.floor(start / span)); slot < root.length; slot++) {
    yield* leavesOf(
      { root: root[slot] as Node | undefined, span: span / WIDTH },
      start - slot * span,
    )
  }
}

/** The nearest row behind `position` if `direction` is 1, or before it if that is -1. */
export function neighbourOf(tree: RowTree, position: number, direction: 1 | -1): Row | undefined {
  function search(node: Node, span: number, first: number): Row | undefined {
    for (let step = 0; step < WIDTH; step++) {
      const slot = direction > 0 ? step : WIDTH - 1 - step
      const start = first + slot * span
      const child = node[slot]
      if (!child || (direction > 0 ? start + span - 1 <= position : start >= position)) continue
      const row = span === 1 ? (child as Row) : search(child as Node, span / WIDTH, start)
      if (row) return row
    }
    return undefined
  }
  return search(tree.root ?? [], tree.span, 0)
}

const sameRow = (a: Row | undefined, b: Row | undefined): boolean =>
  !!a && !!b && Object.is(a.key, b.key) && Object.is(a.value, b.value)

/** The positions at which two trees differ, in order. A node that they share is not entered. */
export function changesBetween(first: RowTree, second: RowTree): RowChange[] {
  const changes: RowChange[] = []
  function compare(a: Node | undefined, b: Node | undefined, span: number): void {
    for (let slot = 0; slot < WIDTH; slot++) {
      const left = a?.[slot]
      const right = b?.[slot]
      // Unlike `===`, this does not load the nodes from memory.
      if (Object.is(left, right)) continue
      if (span > 1) compare(left as Node | undefined, right as Node | undefined, span / WIDTH)
      else {
        const before = left as Row | undefined
        const after = right as Row | undefined
        if (!sameRow(before, after))
          changes.push({ position: (before ?? after)!.position, before, after })
      }
    }
  }
  const tallest = Math.max(first.span, second.span)
  compare(reaching(first, tallest).root, reaching(second, tallest).root, tallest)
  return changes
}
