import type { Keyed } from './object-keys.js'

/** The keys of `side` that the other two have as well, in the order of `side`. */
const sharedKeys = (side: Keyed, second: Keyed, third: Keyed): unknown[] =>
  [...side.keys()].filter((key) => second.has(key) && third.has(key))

export const sameItems = (a: unknown[], b: unknown[]): boolean =>
  a.length === b.length && a.every((item, index) => Object.is(item, b[index]))

/**
 * Every key of `ours` and `theirs`, in an order that keeps what each did to the order of `base`.
 * If both moved keys, `theirsWins` is asked whose order holds.
 */
export function mergeOrder(
  base: Keyed,
  ours: Keyed,
  theirs: Keyed,
  theirsWins: () => boolean,
): unknown[] {
  const baseOrder = sharedKeys(base, ours, theirs)
  const theirOrder = sharedKeys(theirs, base, ours)
  const weMoved = !sameItems(baseOrder, sharedKeys(ours, base, theirs))
  const takesTheirs = !sameItems(baseOrder, theirOrder) && (!weMoved || theirsWins())

  // What only they have goes behind the key that it follows there, or in front if it follows none.
  const front: unknown[] = []
  const followers = new Map<unknown, unknown[]>()
  let run = front
  for (const key of theirs.keys()) {
    if (ours.has(key)) followers.set(key, (run = []))
    else run.push(key)
  }
  // What they appended stays at the end if we moved the key before it, or removed all before it.
  const lostAnchor = weMoved || (run === front && base.has(run[0]))
  const end = lostAnchor ? run.splice(0) : []

  let taken = 0
  const middle = [...ours.keys()].flatMap((own) => {
    const key = takesTheirs && base.has(own) && theirs.has(own) ? theirOrder[taken++] : own
    return [key, ...(followers.get(key) ?? [])]
  })
  return [...front, ...middle, ...end]
}
