// `(draft) => (draft.user = null)` returns null, and leaves the draft untouched if it was null
// already. Taken for an update, that would wipe the state. Immer does not report such a write, so it
// is told by what came back.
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

/** Whether `target` lies directly in a part of the state that the recipe went into. */
function isWithinReach(draft: object, target: unknown): boolean {
  const drafts = new Map([[isDraft(draft) ? original(draft)! : draft, draft]])
  for (const [base, visited] of drafts) {
    for (const [key, child] of partsOf(base)) {
      if (child === target) return true
      const part = isObject(child) && !drafts.has(child) && peek(visited, key)
      if (isDraft(part)) drafts.set(child as object, part as object)
    }
  }
  return false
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
function mayBeInState(draft: object, base: object, value: object): boolean {
  if (!Object.isExtensible(value) || !isDraftable(value) || !isPlainObject(base)) return true
  for (const key in base) {
    const child = base[key]
    if (child === value) return true
    if (isNewPart(child) && isDraft(peek(draft, key))) noteParts(child)
  }
  return unfrozenParts.has(value)
}

/** Whether what a recipe returned, with `draft` unchanged, is no update of `base`. */
export function isByProduct(returned: unknown, draft: unknown, base: unknown): boolean {
  if (!isObject(base)) return false
  if (!isObject(returned)) return true
  if (isPlainObject(base) && Symbol.iterator in returned) return true
  if (isDraft(returned))
    return isPlainObject(base) && !Object.keys(returned).some((key) => key in base)
  return mayBeInState(draft as object, base, returned) && isWithinReach(draft as object, returned)
}
