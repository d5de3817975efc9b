import {
  channelOf,
  DEV,
  markPlain,
  onDispose,
  onOwnerChange,
  withContext,
  type Config,
  type LooseSet,
} from '@stapel/core/internal'
import { checkFunction } from '../checks.js'
import { rootOf } from '../mount/root.js'
import { keepActions } from '../slice/keep-actions.js'
import type { AtOnce, SliceConfig, Task, TaskContext } from '../types.js'
import { createRunner } from './runner.js'
import { keepStatusTrue, type Progress } from './task-status.js'

/**
 * A slice for one asynchronous job, with `status`, `data`, `error`, `run` and `cancel`. The latest
 * run wins, and aborts the one before through its signal.
 *
 * @example
 * const search = task((query: string, { signal }) => fetchResults(query, signal))
 * const results = await createStore(slices({ search })).getState().search.run('tea')
 */
export function task<Result, Input = void>(
  job: (input: Input, context: TaskContext) => Result,
): AtOnce<Result, SliceConfig<Task<Awaited<Result>, Input>>>
export function task(job: (input: unknown, context: TaskContext) => unknown): unknown {
  if (DEV) checkFunction('task', job, '(id, { signal }) => fetch(url + id, { signal })')
  const config: Config<Task<unknown, unknown>> = (set, get, api) => {
    const channel = channelOf<unknown>(api)
    const getRoot = <Root>(): Root => rootOf<Root>(api).getState()
    const own = new WeakSet<Progress>()

    // As an updater, progress made before hydration is replayed: fresh data beats stored data.
    const report = (progress: Progress, label: string): void => {
      own.add(progress)
      ;(set as LooseSet)(
        markPlain(() => progress),
        false,
        label,
      )
    }
    const { run, abort, isRunning } = createRunner(
      (input, signal) => job(input, { signal, getRoot }),
      report,
    )
    const cancel = (): void => {
      abort()
      if (!isRunning() && get()?.status === 'pending') report({ status: 'idle' }, 'cancel')
    }

    // After a reset, as at logout, a late result must not land.
    channel.observers.add(({ origin }) => {
      if (origin !== 'time-travel' && get()?.status !== 'pending') abort()
    })
    // Nor in another user's record, nor in a store that has ended. That is no change to save or undo.
    const giveUp = (): void => withContext(channel, { origin: 'hydration' }, cancel)
    onOwnerChange(channel, giveUp)
    onDispose(channel, giveUp)
    keepActions(channel, { run, cancel })
    keepStatusTrue(channel, own, isRunning)
    return { status: 'idle', data: undefined, error: undefined, run, cancel }
  }
  return config
}
