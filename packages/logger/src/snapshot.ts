import { isCollection, isObject, isPlainObject } from '@stapel/core/internal'
import { descend, isRedacted, keyText, REDACTED, type Redaction } from './redaction.js'

export const MAX_DEPTH = 32
const MAX_VALUES = 1000
const MORE = '[…]'

/**
 * A Date, a URL and the like show their content only as themselves. So what a getter gives, such as
 * the password of a URL, cannot be left out of the whole.
 */
const showClosed = (instance: object, redaction: Redaction): unknown =>
  redaction.some(([key]) => key! in instance) ? REDACTED : instance

/**
 * A copy of `root` for the log: redacted, free of cycles and of bounded size. The console shows
 * objects as they are when expanded, so the original would not do even with nothing to hide.
 */
export function snapshot(root: unknown, rootRedaction: Redaction): unknown {
  const ancestors = new Set<unknown>()
  let budget = MAX_VALUES

  function copy(value: unknown, redaction: Redaction): unknown {
    if (isRedacted(redaction)) return REDACTED
    if (!isObject(value) || ArrayBuffer.isView(value)) return value
    if (ancestors.has(value)) return '[circular]'
    if (ancestors.size >= MAX_DEPTH) return MORE

    const copyEntries = (entries: Iterable<[unknown, unknown]>): [unknown, unknown][] => {
      const copies: [unknown, unknown][] = []
      ancestors.add(value)
      for (const [key, child] of entries) {
        if (budget-- <= 0) {
          copies.push([MORE, MORE])
          break
        }
        copies.push([key, copy(child, descend(redaction, keyText(key)))])
      }
      ancestors.delete(value)
      return copies
    }
    const copyItems = (items: unknown[]): unknown[] =>
      copyEntries(items.entries()).map(([, item]) => item)

    if (Array.isArray(value)) return copyItems(value)
    if (value instanceof Set) return new Set(copyItems([...value]))
    if (value instanceof Map || isCollection(value)) return new Map(copyEntries(value))
    const entries = Object.entries(value)
    if (!isPlainObject(value) && !entries.length) return showClosed(value, redaction)
    if (value instanceof Error && !redaction.length) return value
    return Object.fromEntries(copyEntries(entries) as [string, unknown][])
  }

  return copy(root, rootRedaction)
}
