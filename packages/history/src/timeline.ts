import { equal } from '@stapel/core/internal'
import type { View } from './put-back.js'

/** What `partialize` returned at the two ends of a run of changes. */
export interface Span {
  before: unknown
  after: unknown
}

/** A run of the user's own changes, with no other in between. */
export interface Edit {
  before: View
  /** What `partialize` returned at its end. */
  after: unknown
  /** How many changes had come from elsewhere by then. */
  foreignCount: number
}

/** What one undo takes back. A step on the side of redo is the undo that it takes back. */
export type Step = Edit[]

export interface Rules {
  limit: number
  groupMs: number
  maxGroupMs: number
}

export interface Timeline {
  past: Step[]
  future: Step[]
  /** With `joins`, the edit belongs to the open step whatever the time. */
  record(edit: Edit, joins: boolean): void
  /** Notes a change that is no step, which the edits on either side of it must not span. */
  interrupt(): void
  /** Makes the next edit start a step. */
  close(): void
  /** Keeps one step open until the returned function is called. */
  open(): () => void
}

/** The steps that can be undone and redone, and the rules that join edits into one. */
export function createTimeline({ limit, groupMs, maxGroupMs }: Rules): Timeline {
  const past: Step[] = []
  const future: Step[] = []
  let openStep: Step | undefined
  let openEdit: Edit | undefined
  let groups = 0
  let firstTime = 0
  let lastTime = 0

  const close = (): void => {
    openStep = openEdit = undefined
  }

  return {
    past,
    future,
    close,
    record(edit, joins) {
      const now = Date.now()
      const isInTime = groupMs > 0 && now - lastTime <= groupMs && now - firstTime < maxGroupMs
      if (!joins && !groups && !isInTime) close()
      lastTime = now
      future.length = 0
      if (!openStep) {
        past.push((openStep = []))
        firstTime = now
      }
      if (openEdit) {
        openEdit.after = edit.after
        // A group that ends where it began leaves nothing to undo.
        if (openStep.length === 1 && equal(openEdit.before.picked, openEdit.after)) {
          past.pop()
          close()
        }
      } else openStep.push((openEdit = edit))
      if (past.length > limit) past.shift()
    },
    interrupt() {
      openEdit = undefined
    },
    open() {
      if (!groups++) close()
      return () => {
        if (!--groups) close()
      }
    },
  }
}
