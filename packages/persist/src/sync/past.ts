/** The values that this tab has lately written over, by top-level key. */
export interface Past {
  /** A symbol stands for a value that was never seen, and so matches any. */
  add(key: string, part: unknown): void
  /** May say yes by mistake. */
  has(key: string, part: unknown): boolean
}

const MAX_MARKS = 1000
const MAX_MARK_LENGTH = 200

// A long text is known by its length, so that it is neither kept alive nor read on each write.
function markOf(key: string, part: unknown): string {
  if (typeof part !== 'string') return key
  return `${key} ${part.length > MAX_MARK_LENGTH ? part.length : part}`
}

export function createPast(): Past {
  const marks = new Set<string>()
  return {
    add(key, part) {
      if (part === undefined) return
      marks.add(markOf(key, part))
      if (marks.size > MAX_MARKS) marks.delete(marks.values().next().value!)
    },
    has: (key, part) => marks.has(key) || marks.has(markOf(key, part)),
  }
}
