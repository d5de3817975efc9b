// Where a value lies in the parts of the state that a recipe went into.
import {
  childrenOf,
  isObject,
  isPlainObject,
  shapeOf,
  storedChildrenOf,
} from '@stapel/core/internal'
import { isDraft, isDraftable, original } from 'immer'

/** What a draft has under `key` without drafting it. That is a draft only if the recipe read it. */
const peek = (draft: object, key: unknown): unknown =>
  draft instanceof Map
    ? draft.get(key)
    : Object.getOwnPropertyDescriptor(draft, key as string)?.value

/** The children of what immer can draft, which includes an instance marked `immerable`. */
const partsOf = (value: object): [unknown, unknown][] =>
  shapeOf(value) ? storedChildrenOf(value) : childrenOf({ ...value })

/** The paths to `target`, where it lies directly in a part that the recipe went into. */
export function pathsTo(target: unknown, draft: object): unknown[][] {
  const paths: unknown[][] = []
  const root = isDraft(draft) ? original(draft)! : draft
  const visited = new Map([[root, { part: draft, path: [] as unknown[] }]])
  for (const [base, { part, path }] of visited) {
    for (const [key, child] of partsOf(base)) {
      if (child === target) paths.push([...path, key])
      const inner = isObject(child) && !visited.has(child) && peek(part, key)
      if (isDraft(inner))
        visited.set(child as object, { part: inner as object, path: [...path, key] })
    }
  }
  return paths
}

// Objects that were in a state while immer had not frozen them. Each is entered once.
const unfrozenParts = /* @__PURE__ */ new WeakSet<object>()

const isNewPart = (value: unknown): value is object =>
  isObject(value) && Object.isExtensible(value) && !unfrozenParts.has(value) && isDraftable(value)

function noteParts(root: object): void {
  const pending = [root]
  unfrozenParts.add(root)
  for (const part of pending) {
    for (const child of part instanceof Map ? part.values() : Object.values(part)) {
      if (!isNewPart(child)) continue
      unfrozenParts.add(child)
      pending.push(child)
    }
  }
}

/**
 * False for an object that the recipe has just made, as most updates are. That spares them the
 * search, which takes as long as the lists that the recipe went into.
 */
export function mayBeInState(draft: object, base: object, value: object): boolean {
  if (!Object.isExtensible(value) || !isDraftable(value) || !isPlainObject(base)) return true
  for (const key in base) {
    const child = base[key]
    if (child === value) return true
    if (isNewPart(child) && isDraft(peek(draft, key))) noteParts(child)
  }
  return unfrozenParts.has(value)
}
