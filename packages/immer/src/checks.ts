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
import { watchDraft, type Place, type Watcher } from './watched-draft.js'

/** A slice has its key for a name, but a message should name the store. */
const nameOf = (channel: Channel): string | undefined => rootChannel(channel).name ?? channel.name

const warn = (channel: Channel, fault: string): void =>
  console.warn(`[stapel/immer] An updater of ${storeLabel(nameOf(channel))} ${fault}`)

/** What one run of a recipe did. It allocates nothing more until the recipe handles an object. */
export class Watch implements Watcher {
  /** To hand to the recipe. */
  readonly draft: unknown
  private written: Set<object> | undefined = undefined
  private undrafted: Undrafted | undefined = undefined

  constructor(
    draft: unknown,
    private readonly channel: Channel,
  ) {
    this.draft = watchDraft(draft, this)
  }

  /** Whether the recipe wrote this object, or wrote to this part of its draft, be that a change or not. */
  wrote(value: object): boolean {
    return !!this.written?.has(value)
  }

  onWrite(target: object, value: unknown): void {
    if (target !== this.draft) (this.written ??= new Set()).add(target)
    if (isObject(value)) (this.written ??= new Set()).add(value)
  }

  onUndrafted(value: object, place: Place | undefined): void {
    // What the recipe itself put there is its own to change.
    if (!this.wrote(value)) (this.undrafted ??= new Undrafted()).add(value, place)
  }

  /** To be called when the recipe has ended, however it did. */
  finish(): void {
    this.undrafted?.finish(nameOf(this.channel))
  }
}

export function watchRecipe(draft: unknown, recipe: object, channel: Channel): Watch {
  if ((recipe as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction') {
    warn(channel, 'is async, but its draft ends at the first await. Await first, then call set.')
  }
  return new Watch(draft, channel)
}

/** For a recipe that changed its draft, which is now `changed`, and returned a value too. */
export function checkIgnoredResult(
  returned: unknown,
  changed: unknown,
  watch: Watch,
  channel: Channel,
): void {
  // `(draft) => (draft.user = { name })` returns what it assigned.
  if (isDraft(returned) || !isPlainObject(returned) || watch.wrote(returned)) return
  const keys = Object.keys(returned)
  if (!keys.length || !keys.every((key) => key in (changed as object))) return
  warn(
    channel,
    'changed its draft and also returned an object, which was ignored. Make every change on the draft.',
  )
}

/** For a recipe that left its draft unchanged, and whose result is taken for an update. */
export function checkMergedResult(returned: unknown, watch: Watch, channel: Channel): void {
  if (!isObject(returned) || !watch.wrote(returned)) return
  warn(
    channel,
    'returned the result of a write to its draft, which was merged into the state as an update. Put braces around its body.',
  )
}
