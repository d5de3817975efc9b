// Finds out which parts of a state JSON would spoil, and looks at each object only once.
import { isCollection, isObject, kindOf } from '@stapel/core/internal'

/** For each object that has been looked at, whether it is, or leads to, a value that needs a tag. */
export type Findings = WeakMap<object, boolean>

type Fields = Record<string, unknown>

export const isRecord = (value: object): boolean =>
  Array.isArray(value) || kindOf(value) === 'Object'

const needsTag = (value: unknown): boolean =>
  typeof value === 'bigint' ||
  value instanceof Map ||
  value instanceof Set ||
  value instanceof Date ||
  isCollection(value)

/** Whether JSON is made from the object's keys, and they are worth looking through. */
export const isOpen = (value: unknown): value is Fields =>
  isObject(value) &&
  // The keys of a typed array, a DOM node or a window are many, and hold nothing of the state's.
  (isRecord(value) || !(ArrayBuffer.isView(value) || 'addEventListener' in value)) &&
  typeof value.toJSON !== 'function'

/** Visits the children that JSON sees, which is why instances count, except those `plain` has too. */
function eachNewChild(
  value: Fields,
  plain: Fields | undefined,
  visit: (child: unknown, earlier: unknown) => void,
): void {
  const check = (key: string | number): void => {
    const child = value[key]
    const earlier = plain?.[key]
    if (child !== earlier && (isObject(child) || typeof child === 'bigint')) visit(child, earlier)
  }
  if (Array.isArray(value)) for (let index = 0; index < value.length; index++) check(index)
  else Object.keys(value).forEach(check)
}

/**
 * Whether `root` leads to a value that needs a tag. `previous` is an earlier version of it: where
 * that was found plain, only the children that differ are looked at.
 */
export function leadsToTag(findings: Findings, root: object, previous?: unknown): boolean {
  const known = findings.get(root)
  if (known !== undefined) return known

  // A list and not recursion, since a state may have cycles, or nest deeper than the call stack.
  const found = new Map<unknown, { earlier: unknown; parents: unknown[] }>()
  found.set(root, { earlier: previous, parents: [] })
  const tagged = new Set<unknown>()
  for (const [value, { earlier }] of found) {
    if (findings.get(value as object) || needsTag(value)) tagged.add(value)
    else if (isOpen(value)) {
      const plain = findings.get(earlier as object) === false && isOpen(earlier)
      eachNewChild(value, plain ? earlier : undefined, (child, earlierChild) => {
        if (findings.get(child as object) === false) return
        if (!found.has(child)) found.set(child, { earlier: earlierChild, parents: [] })
        found.get(child)!.parents.push(value)
      })
    }
  }
  for (const value of tagged) for (const parent of found.get(value)!.parents) tagged.add(parent)
  for (const value of found.keys()) if (isObject(value)) findings.set(value, tagged.has(value))
  return tagged.has(root)
}
