// Checks on a recipe. Every caller guards them, so production builds drop this file.
import {
  isObject,
  isPlainObject,
  rootChannel,
  storeLabel,
  type Channel,
} from '@stapel/core/internal'
import { isDraft } from 'immer'
import { Undrafted } from './instances.js'
import { watchDraft } from './watched-draft.js'

/** A slice has its key for a name, but a message should name the store. */
const nameOf = (channel: Channel): string | undefined => rootChannel(channel).name ?? channel.name

const warn = (channel: Channel, fault: string): void =>
  console.warn(`[stapel/immer] An updater of ${storeLabel(nameOf(channel))} ${fault}`)

/** What one run of a recipe did. */
export interface Watch {
  /** To hand to the recipe. */
  draft: unknown
  /** The drafts that it wrote to and the objects that it wrote, whether or not that was a change. */
  written: Set<unknown>
  /** To be called when it has ended, however it did. */
  finish(): void
}

export function watchRecipe(draft: unknown, recipe: object, channel: Channel): Watch {
  const written = new Set<unknown>()
  let undrafted: Undrafted | undefined
  if (recipe.constructor.name === 'AsyncFunction') {
    warn(channel, 'is async, but its draft ends at the first await. Await first, then call set.')
  }
  return {
    written,
    draft: watchDraft(draft, {
      // What the recipe itself put there is its own to change.
      onUndrafted: (value, place) =>
        written.has(value) || (undrafted ??= new Undrafted()).add(value, place),
      onWrite: (target, value) => written.add(target).add(value),
    }),
    finish: () => undrafted?.finish(nameOf(channel)),
  }
}

/** For a recipe that changed its draft, which is now `changed`, and returned a value too. */
export function checkIgnoredResult(
  returned: unknown,
  changed: unknown,
  { written }: Watch,
  channel: Channel,
): void {
  // `(draft) => (draft.user = { name })` returns what it assigned.
  if (isDraft(returned) || !isPlainObject(returned) || written.has(returned)) return
  const keys = Object.keys(returned)
  if (!keys.length || !keys.every((key) => key in (changed as object))) return
  warn(
    channel,
    'changed its draft and also returned an object, which was ignored. Make every change on the draft.',
  )
}

/** For a recipe that left its draft unchanged, and whose result is taken for an update. */
export function checkMergedResult(returned: unknown, { written }: Watch, channel: Channel): void {
  if (!isObject(returned) || !written.has(returned)) return
  warn(
    channel,
    'returned the result of a write to its draft, which was merged into the state as an update. Put braces around its body.',
  )
}
