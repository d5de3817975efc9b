import type { Channel, Follower, Watched } from '@stapel/core/internal'
import type { Readers } from '../path-index/path-index.js'
import { walksTo, type Source } from '../trace/chain.js'

/** A mounted selector. */
export class Watcher<S extends Watched = Watched> implements Follower {
  readers: Readers<Watcher<S>> = undefined
  /** Present if the readers are those of a plain walk. */
  source: Source | undefined = undefined
  /** It is in the queue for the next change. */
  due = false
  /** False once tracing it has proved useless, and after it is removed. */
  traceable = true

  /** `place` is its index among the watchers. */
  constructor(
    private channel: Channel,
    readonly selection: S,
    public place: number,
  ) {}

  /** Two walks with one source text and the same keys are the same function in all but identity. */
  adopts(selector: Watched['selector']): boolean {
    const { source, readers, selection } = this
    if (!source?.isBare || !readers) return false
    try {
      if (selector.toString() !== source.text) return false
      if (!walksTo(source, selector, readers.path)) return false
      // Or the data was changed in place, which a new selector has to show.
      if (!Object.is(selector(this.channel.state), selection.value)) return false
    } catch {
      // The hook meets the error in its own run, if the real state leads to it.
      return false
    }
    selection.selector = selector
    return true
  }
}
