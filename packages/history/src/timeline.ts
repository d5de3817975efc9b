import { equal } from './equal.js'

/** A run of the program's own changes, with nothing from elsewhere in between. */
export interface Edit {
  before: unknown
  after: unknown
}

/** What one undo takes back. */
export type Step = Edit[]

export interface Timeline {
  past: Step[]
  future: Step[]
  /** With `joins`, the edit belongs to the open step whatever the time. */
  record(edit: Edit, joins: boolean): void
  /** Notes a change from elsewhere, which the edits on either side of it must not span. */
  interrupt(): void
  /** Makes the next edit start a step. */
  close(): void
  /** Keeps one step open until the returned function is called. */
  open(): () => void
}

/** The steps that can be undone and redone, and the rules that join edits into one. */
export function createTimeline(limit: number, groupMs: number): Timeline {
  const past: Step[] = []
  const future: Step[] = []
  let openStep: Step | undefined
  let openEdit: Edit | undefined
  let groups = 0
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
      if (!joins && !groups && !(groupMs > 0 && now - lastTime <= groupMs)) close()
      lastTime = now
      future.length = 0
      if (!openStep) past.push((openStep = []))
      if (openEdit) {
        openEdit.after = edit.after
        // A group that ends where it began leaves nothing to undo.
        if (openStep.length === 1 && equal(openEdit.before, openEdit.after)) {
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
