import type { CommitOrigin } from '@stapel/core'
import type { Channel, FullCommit } from '@stapel/core/internal'

/** A commit together with those that its subscribers make in answer to it. */
export interface Chain {
  /** That of the first commit. A hydration's callbacks count as the hydration. */
  origin: CommitOrigin
}

export interface Chains {
  /** The chain that is being delivered. */
  current?: Chain
  /** Has a batch under way report the changes that it holds. */
  flush(): void
}

// One for a store and all of its slices, since each wrapper is a frame in the call stack.
const watched = /* @__PURE__ */ new WeakMap<Channel, Chains>()

/** Follows which commits of the store on `root` belong together. */
export function chainsOf(root: Channel): Chains {
  const known = watched.get(root)
  if (known) return known

  // A batch lets go of its changes before it passes on a commit that is not the program's.
  const signal = { origin: 'undo' } as FullCommit<unknown>
  const chains: Chains = { flush: () => root.publish(signal) }
  const { publish } = root
  // Under this key, by which `actionName` finds its way in the call stack.
  const wrapper: Pick<Channel, 'publish'> = {
    publish(commit) {
      if (commit === signal) return
      const outer = chains.current
      chains.current ??= { origin: commit.automatic ? 'hydration' : commit.origin }
      try {
        publish(commit)
      } finally {
        chains.current = outer
      }
    },
  }
  root.publish = wrapper.publish
  watched.set(root, chains)
  return chains
}
