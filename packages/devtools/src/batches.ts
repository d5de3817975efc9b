import { actionName, type Channel, type FullCommit } from '@stapel/core/internal'

type Commit = FullCommit<unknown>

export interface Batches {
  /** A batch that no action started, under the name of the first action that ran in it. */
  named(commit: Commit): Commit
  stop(): void
}

/**
 * A batch commits when the actions in it have left the call stack, so their name is read earlier:
 * as their changes reach the `publish` that the batch has put in place of the store's.
 */
export function watchBatches(channel: Channel): Batches {
  // A slice's `publish` belongs to its store, and another connection may be watching already.
  if (Object.getOwnPropertyDescriptor(channel, 'publish')?.get)
    return { named: (commit) => commit, stop() {} }

  let { publish } = channel
  const known = new WeakSet([publish])
  let run: { name: string; state: unknown } | undefined

  const watch = (collect: Channel['publish']): Channel['publish'] =>
    ({
      // A key, because `actionName` looks for a frame of this name.
      publish(part: Commit) {
        // A batch inside another hands its parts over a second time.
        const continues = run && [part.previous, part.state].includes(run.state)
        const name = continues ? run!.name : actionName(channel, { ...part, scope: undefined })
        run = { name, state: part.state }
        collect(part)
      },
    }).publish

  Object.defineProperty(channel, 'publish', {
    get: () => publish,
    set(next: Channel['publish']) {
      publish = known.has(next) ? next : watch(next)
      known.add(publish)
    },
  })

  return {
    named(commit) {
      const name = run && Object.is(run.state, commit.state) && run.name
      run = undefined
      const anonymous = name && /(^|\/)anonymous$/.test(actionName(channel, commit))
      return anonymous ? { ...commit, name } : commit
    },
    stop: () => Object.defineProperty(channel, 'publish', { value: publish, writable: true }),
  }
}
