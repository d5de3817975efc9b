// An undo is recorded as the values that it went back to, and those may be the work of an entry that
// is now skipped: add 1, add 10 and undo gives 1. So an undo or redo is traced to the updates that it
// took back or made again, and replays what those do in the history as edited.
import { ABSENT, changedKeys, childAt, equal, isPlainObject } from '@stapel/core/internal'
import type { Member } from '../connection/member.js'
import { stateBefore, type Timeline } from './timeline.js'

export interface Difference {
  before: unknown
  after: unknown
}

/** An update of one store: what it did when it was recorded, and what it does now. */
interface Update {
  recorded: Difference
  edited(): Difference
}

/** As in an undo history, the last of each list is the next to be taken. */
interface Stacks {
  undo: Update[]
  redo: Update[]
}

/** What `state` holds in the places where `change` changed something. */
function partOf(state: unknown, { before, after }: Difference, depth = 0): unknown {
  // The limit ends a cycle.
  if (depth > 20 || !isPlainObject(state) || !isPlainObject(before) || !isPlainObject(after))
    return state
  const parts = changedKeys(before, after).map((key) => {
    const change = { before: childAt(before, key), after: childAt(after, key) }
    return [key, partOf(childAt(state, key), change, depth + 1)]
  })
  return Object.fromEntries(parts.filter(([, part]) => part !== ABSENT))
}

/**
 * Moves to the other stack the updates that `change` went over, which are the fewest that lead to its
 * values. Returns what going over them comes to now, or undefined if no run of updates fits.
 */
function cross(stacks: Stacks, kind: keyof Stacks, change: Difference): Difference | undefined {
  const [near, far, other] =
    kind === 'undo'
      ? (['after', 'before', 'redo'] as const)
      : (['before', 'after', 'undo'] as const)
  const agrees = (state: unknown, recorded: unknown): boolean =>
    equal(partOf(state, change), partOf(recorded, change))

  const nearestFirst = [...stacks[kind]].reverse()
  const count = nearestFirst.findIndex(({ recorded }) => agrees(recorded[far], change.after)) + 1
  if (!count) return undefined
  const [first, last] = [nearestFirst[0]!, nearestFirst[count - 1]!]
  stacks[other].push(...stacks[kind].splice(-count).reverse())
  // Something else, such as another tab, has changed those places in between.
  if (!agrees(first.recorded[near], change.before)) return undefined
  return { before: partOf(first.edited()[near], change), after: partOf(last.edited()[far], change) }
}

/**
 * Returns a function to call with each index of the timeline in turn, once the entries before it are
 * replayed. For an undo or redo that has to change another way than it did, it gives that change.
 */
export function createRetracer(timeline: Timeline): (index: number) => Difference | undefined {
  const byMember = new Map<Member, Stacks>()
  return (index) => {
    const entry = timeline.entries[index]!
    const { source } = entry
    if (!source || !('member' in source)) return undefined
    const { member, kind } = source
    const stacks = byMember.get(member) ?? { undo: [], redo: [] }
    byMember.set(member, stacks)
    const recorded = { before: entry.before.get(member), after: entry.after.get(member) }

    if (kind === 'update') {
      const before = stateBefore(timeline, index).get(member)
      stacks.undo.push({ recorded, edited: () => ({ before, after: entry.state.get(member) }) })
      stacks.redo = []
      return undefined
    }
    const change = cross(stacks, kind, recorded)
    const isAsRecorded = (side: keyof Difference): boolean =>
      equal(change?.[side], partOf(recorded[side], recorded))
    return isAsRecorded('before') && isAsRecorded('after') ? undefined : change
  }
}
