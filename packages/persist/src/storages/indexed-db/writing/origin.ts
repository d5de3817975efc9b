// Until its first write, a store knows two things of its past: the record that it read, and the
// state that hydration made of it, with defaults filled in and a schema applied. The state is the
// true base of its changes, but the app may since have changed it in place. The record cannot have.
import { isObject, mergeThreeWay, shapeOf, childrenOf } from '@stapel/core/internal'
import type { Start } from '../../types.js'
import type { Raw } from '../rows.js'
import {
  areAlike,
  fieldsOf,
  mergeParts,
  packRecord,
  type Parts,
  type Stamp,
} from '../values/contents.js'
import { readView } from '../view.js'

export interface Origin {
  /** The base for a change that cannot wait to see what the other side has. */
  base(stamp: Stamp): Parts
  /** The base to merge on, and `theirs` as it would be had it gone through the same hydration. */
  align(theirs: Parts, stamp: Stamp): { base: Parts; theirs: Parts }
  /** The small keys that the record lacked, as they were at hydration. */
  defaults: Parts
}

// How many values a default may hold and still be copied at once, which hydration has to wait for.
const SMALL = 1000

function isSmall(root: unknown): boolean {
  const values = [root]
  for (const value of values) {
    if (!isObject(value) || !shapeOf(value)) continue
    if (((value.length ?? value.size) as number) > SMALL) return false
    for (const [, child] of childrenOf(value)) if (values.push(child) > SMALL) return false
  }
  return true
}

/** The keys of the hydrated state that `wanted` picks. None if they cannot be saved at all. */
function packHydrated(start: Start<Raw>, wanted: (key: string, value: unknown) => boolean): Parts {
  try {
    const entries = Object.entries(fieldsOf(start.base())).filter((entry) => wanted(...entry))
    return packRecord({ state: Object.fromEntries(entries) }).parts
  } catch {
    return new Map()
  }
}

export function originOf(start: Start<Raw>): Origin {
  const contents = start.replace ? undefined : readView(start.raw).contents
  const defaults = packHydrated(start, (key, value) => !contents?.parts.has(key) && isSmall(value))
  const read = (stamp: Stamp): Parts =>
    contents && areAlike(contents.stamp, stamp) ? contents.parts : new Map()
  const hydrated = (except: Parts): Parts =>
    new Map([...packHydrated(start, (key) => !defaults.has(key) && !except.has(key)), ...defaults])

  return {
    base: (stamp) => new Map([...hydrated(read(stamp)), ...read(stamp)]),
    align(theirs, stamp) {
      const base = hydrated(new Map())
      const filledIn = [...base].filter(([key]) => theirs.has(key))
      const before = new Map([...filledIn, ...read(stamp)])
      return {
        base,
        theirs: mergeParts({ base: before, ours: theirs, theirs: base }, mergeThreeWay),
      }
    },
    defaults,
  }
}
