// Takes in what a tab of an earlier release has saved, in layout 1, beside a record in layout 2.
import { ABSENT, equal, mergeThreeWay } from '@stapel/core/internal'
import { attempt } from '../../../objects.js'
import type { Raw } from '../rows.js'
import { areAlike, withFields, type Contents, type Parts } from '../values/contents.js'
import { unpack, type Part } from '../values/part.js'
import { readLayout1, WITNESS } from './layout-1.js'
import { hasLostAll, printOf, recall, type Print } from './print.js'

/** By top-level key, what such a tab is taken to have started from. */
export type Prints = [key: string, print: Print][]

/** A damaged key gets none. */
export const printsOf = (parts: Parts): Prints =>
  [...parts].flatMap(
    ([key, part]) => attempt((): Prints => [[key, printOf(unpack(key, part))]]) ?? [],
  )

export interface Absorbed {
  contents: Contents
  /** The prints to keep from now on. */
  prints: Prints
  /** The paths at which its change could not be taken. */
  refused: string[]
}

const valueOf = (key: string, part: Part | undefined): unknown =>
  part ? unpack(key, part) : ABSENT

function merge(ours: Contents, theirs: Contents, known: Prints, isComplete: boolean): Absorbed {
  const prints = new Map(known)
  const keys = [...new Set([...theirs.parts.keys(), ...(isComplete ? prints.keys() : [])])]
  const refused: string[] = []
  const merged = keys.map((key) => {
    const print = prints.get(key)
    const [mine, other] = [ours, theirs].map(({ parts }) => valueOf(key, parts.get(key)))
    // A tab that has started over on the defaults must not pass for one that removed every row.
    if (print && hasLostAll(print, other)) {
      refused.push(key)
      return [key, mine]
    }
    if (other === ABSENT) prints.delete(key)
    else prints.set(key, printOf(other))
    const base = print ? recall(print, mine, other) : ABSENT
    const value = mergeThreeWay(base, mine, other, (conflict) => {
      if (!equal(conflict.ours, conflict.theirs)) refused.push([key, ...conflict.path].join('.'))
      return conflict.ours
    })
    return [key, value]
  })
  const fields = Object.fromEntries(merged.filter(([, value]) => value !== ABSENT))
  const contents = { stamp: ours.stamp, parts: withFields(ours.parts, keys, fields) }
  return { contents, prints: [...prints], refused }
}

/** `ours` with the changes in the layout 1 rows of `raw`. Where both changed a value, ours stays. */
export function absorb(ours: Contents, raw: Raw, prints: Prints): Absorbed {
  try {
    const theirs = readLayout1(raw)
    if (areAlike(ours.stamp, theirs.stamp)) {
      return merge(ours, theirs, prints, !raw.fields.has(WITNESS))
    }
  } catch {
    // Damage to those rows must not cost the record beside them.
  }
  return { contents: ours, prints, refused: ['the whole record'] }
}
