// What the state becomes when an edit is taken back, whatever has changed since.
import {
  ABSENT,
  changedKeys,
  childrenOf,
  containerLike,
  createComparer,
  idOf,
  isList,
  isPlainObject,
  keysOf,
  mergeThreeWay,
  shapeOf,
  type Comparer,
  type Conflict,
  type Entries,
} from '@stapel/core/internal'
import { itemsOf } from './pick-items.js'
import { fieldOf, putBack, revive, viewAt, type View } from './put-back.js'
import type { Edit, Span } from './timeline.js'

export type Pick = (state: unknown) => unknown

/** A state as a step keeps it: without the top-level keys that undo does not cover. */
export function viewOf(state: unknown, pick: Pick): View {
  const picked = pick(state)
  if (picked === state || !isPlainObject(picked) || !isPlainObject(state))
    return { whole: state, picked }
  const covered = keysOf(picked).map((key) => [key, fieldOf(state, key)]) as Entries
  return {
    whole: containerLike(
      state,
      covered.filter(([, value]) => value !== ABSENT),
    ),
    picked,
  }
}

// Kept, since one undo may look up every item of a long list.
const itemsById = /* @__PURE__ */ new WeakMap<object, Map<unknown, unknown>>()

/** What lies at `path`. An item with no `id` cannot be followed, so its whole list stands for it. */
function valueAt(root: unknown, path: unknown[]): unknown {
  let value = root
  for (const step of path) {
    if (isList(shapeOf(value))) {
      const list = value as object
      if (!itemsById.has(list))
        itemsById.set(list, new Map(itemsOf(list).map((item) => [idOf(item), item])))
      const items = itemsById.get(list)!
      if (!items.has(step)) return items.has(undefined) ? list : ABSENT
      value = items.get(step)
    } else value = fieldOf(value, step)
  }
  return value
}

/** Tells whether any of `spans` changed what lies at a path. */
const changedIn =
  (spans: Span[], { isEqual }: Comparer) =>
  (path: unknown[]): boolean =>
    spans.some(({ before, after }) => !isEqual(valueAt(before, path), valueAt(after, path)))

const isSameThing = (a: unknown, b: unknown): boolean =>
  !!shapeOf(a) && shapeOf(a) === shapeOf(b) && idOf(a) === idOf(b)

/**
 * What has changed since a step stays. The exception is something that the step put there and that
 * only the app itself has filled in since, such as a row with the result of its upload: it goes.
 */
function settle(
  { path, base, ours, theirs }: Conflict,
  isForeign: (path: unknown[]) => boolean,
): unknown {
  const wasFilledIn = isSameThing(base, ours) && !isSameThing(base, theirs)
  return wasFilledIn && !isForeign(path) ? theirs : ours
}

function mergePicks(
  { before, after }: Span,
  now: unknown,
  foreign: Span[],
  comparer: Comparer,
): unknown {
  if (comparer.isEqual(now, after)) return before
  const isForeign = changedIn(foreign, comparer)
  const shortcuts = { ...comparer, sharesParts: true }
  const merge = (base: unknown, ours: unknown, theirs: unknown): unknown =>
    mergeThreeWay(base, ours, theirs, (conflict) => settle(conflict, isForeign), shortcuts)
  const picks = [after, now, before]
  if (!picks.every(isPlainObject) || idOf(after) !== idOf(now)) return merge(after, now, before)
  // As Maps, since a step that changed a top-level `id` has not made the state another object.
  const [base, ours, theirs] = picks.map((pick) => new Map(childrenOf(pick)))
  const merged = merge(base, ours, theirs) as Map<unknown, unknown>
  return merged === ours ? now : containerLike(now as object, [...merged])
}

/** `state` without `edit`. `foreign` has the changes that came from elsewhere after it. */
export function takeBack(state: unknown, edit: Edit, foreign: Span[], pick: Pick): unknown {
  const now = { whole: state, picked: pick(state) }
  // Such a pick has left the state's shape, and development has warned of it.
  if (isPlainObject(state) && !isPlainObject(now.picked)) return state
  const comparer = createComparer()
  const span = { before: edit.before.picked, after: edit.after }
  const target = mergePicks(span, now.picked, foreign, comparer)
  const next = putBack(now, target, edit.before, comparer, true)
  if (next === target || !isPlainObject(next) || !isPlainObject(target)) return next

  // A pick can be too clever to be followed backwards. Such a key gets its earlier value whole.
  const shown = pick(next)
  const fields = new Map(childrenOf(next))
  const missed = changedKeys(now.picked as object, target).filter(
    (key) => !comparer.isEqual(fieldOf(shown, key), fieldOf(target, key)),
  )
  for (const key of missed)
    fields.set(key, revive(fieldOf(target, key), viewAt(edit.before, key), comparer))
  return missed.length
    ? containerLike(
        next,
        [...fields].filter(([, value]) => value !== ABSENT),
      )
    : next
}
