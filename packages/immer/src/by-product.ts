// `(draft) => (draft.user = null)` returns null, and leaves the draft untouched if it was null
// already. Taken for an update, that would wipe the state. Immer does not report such a write, so it
// is told by what came back.
import { isObject, isPlainObject, rerun, type Channel } from '@stapel/core/internal'
import { createDraft, current, isDraft, original } from 'immer'
import { withGetters } from './getters.js'
import { mayBeInState, pathsTo } from './reach.js'

export type Recipe = (draft: never) => unknown

/** A run of a recipe that left its draft unchanged. */
export interface IdleRun {
  recipe: Recipe
  channel: Channel
  base: object
  draft: object
}

function clearAt(container: unknown, [key, ...rest]: unknown[]): void {
  const fields = container as Record<string, unknown>
  const isMap = container instanceof Map
  if (rest.length) clearAt(isMap ? container.get(key) : fields[key as string], rest)
  else if (isMap) container.set(key, undefined)
  else fields[key as string] = undefined
}

/**
 * Whether the recipe writes once the values at `paths` are gone, which tells `draft.picked = item`
 * from an updater that only returns `item`. It runs on a draft that is thrown away.
 * Undefined if it cannot do without those values.
 */
function writesWithout(
  paths: unknown[][],
  { recipe, channel, base }: IdleRun,
): boolean | undefined {
  if (!paths.length) return undefined
  try {
    const clearing = createDraft(base)
    for (const path of paths) clearAt(clearing, path)
    const start = current(clearing)
    const probe = createDraft(start)
    // As an updater that changes nothing, so that a `set` inside it leaves no trace.
    const update = (state: unknown): unknown => (
      recipe(withGetters(probe, base, channel) as never),
      state
    )
    rerun(channel, channel.state, { update, replace: true, previous: base })
    return current(probe) !== start
  } catch {
    return undefined
  }
}

/** For a part of the draft. One that holds nothing but keys of the state is meant for it. */
function isStrayPart(part: object, run: IdleRun): boolean {
  const keys = Object.keys(part)
  const shared = keys.filter((key) => key in run.base).length
  if (shared && shared === keys.length) return false
  return writesWithout(pathsTo(original(part), run.draft), run) ?? !shared
}

/** Whether what a recipe returned is no update of the state. */
export function isByProduct(returned: unknown, run: IdleRun): boolean {
  const { channel, base, draft } = run
  // A state that starts as null, say, may be meant to become that again.
  if (!isObject(returned))
    return returned !== channel.initial || pathsTo(returned, draft).length > 0
  if (Symbol.iterator in returned && isPlainObject(base)) return true
  if (isDraft(returned)) return isPlainObject(base) && isStrayPart(returned, run)
  const paths = mayBeInState(draft, base, returned) ? pathsTo(returned, draft) : []
  return paths.length > 0 && (writesWithout(paths, run) ?? true)
}
