import type { CallSite } from '../naming/call-site.js'
import type { StoreApi } from '../types.js'
import { rootChannelOf, type Channel } from './channel.js'
import type { FullCommit } from './commit.js'
import type { Gate } from './gate.js'
import { replay } from './replay.js'

type Part = FullCommit<unknown>

/** One commit for a run of them, replayable like any other. */
function join(root: Channel, parts: Part[], firstSite: CallSite | undefined): Part {
  const first = parts[0]!
  if (parts.length === 1) return { ...first, meta: { ...first.meta, firstSite } }
  const named = parts.find((part) => part.action) ?? first
  const quiet = parts.every((part) => part.meta?.quiet)
  return {
    ...first,
    state: parts[parts.length - 1]!.state,
    update: (state: unknown) => parts.reduce((next, part) => replay(root, next, part), state),
    replace: true,
    parts,
    action: named.action,
    meta: { ...first.meta, scope: named.meta?.scope, quiet, firstSite },
  }
}

/** A gate that holds the program's commits until it is flushed. */
function collect(root: Channel): Gate {
  let parts: Part[] = []
  let firstSite: CallSite | undefined
  const flush = (): void => {
    const run = parts
    parts = []
    if (run.length) root.publish(join(root, run, firstSite))
  }
  return {
    flush,
    publish(commit) {
      if (commit.origin === 'program') {
        if (!parts.length) firstSite = root.slots.captureSite?.()
        parts.push(commit)
        return
      }
      // Observers treat a hydration or an undo differently, so it cannot hide in the batch.
      try {
        flush()
      } finally {
        root.publish(commit)
      }
    },
  }
}

/**
 * Runs `change` and reports its updates as one: one notification, one write, one undo step.
 * `getState` is current throughout. Only updates made before `change` returns are joined, and
 * those made before it throws are kept.
 *
 * @example
 * batch(store, () => items.forEach(store.getState().add))
 */
export function batch<T, R>(
  store: Pick<StoreApi<T>, 'getState' | 'getInitialState'>,
  change: () => R,
): R {
  const root = rootChannelOf(store)
  if (root.gate) return change()
  const gate = (root.gate = collect(root))
  try {
    return change()
  } finally {
    // Unless the store was disposed of meanwhile.
    if (root.gate === gate) root.gate = undefined
    gate.flush!()
  }
}
