import type { Span } from './timeline.js'

/** The changes that came from storage, another tab or DevTools, which an undo must not remove. */
export interface ForeignLog {
  /** How many there have been. */
  count: number
  add(span: Span): void
  /** Spans that hold at least every change after the first `count`. */
  since(count: number): Span[]
  clear(): void
}

// Each span keeps two states in memory. Beyond this number the oldest two become one, which then also
// holds the app's own changes between them. That errs on the side of keeping data.
const MAX_SPANS = 20

export function createForeignLog(): ForeignLog {
  const spans: (Span & { count: number })[] = []
  const log: ForeignLog = {
    count: 0,
    add(span) {
      spans.push({ ...span, count: ++log.count })
      if (spans.length <= MAX_SPANS) return
      const { before } = spans.shift()!
      spans[0] = { ...spans[0]!, before }
    },
    since: (count) => spans.filter((span) => span.count > count),
    clear: () => void (spans.length = 0),
  }
  return log
}
