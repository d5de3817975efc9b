import { channelOf, markPlain, DEV, type Config, type LooseSet } from '@stapel/core/internal'
import { checkFunction } from '../checks.js'
import { keepActions } from '../slice/keep-actions.js'
import { rootOf } from '../mount/root.js'
import { keepStatusTrue, type Step } from './task-status.js'
import type { SliceConfig, Task, TaskContext } from '../types.js'

type AnyTask = Task<unknown, unknown>

/** The name that a `persist` right around the task saves it under. */
const recordName = (api: object): string | undefined =>
  (api as { persist?: { getOptions?(): { name?: string } } }).persist?.getOptions?.().name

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
): SliceConfig<Task<Awaited<Result>, Input>>
export function task(job: (input: unknown, context: TaskContext) => unknown): unknown {
  if (DEV) checkFunction('task', job, '(id, { signal }) => fetch(url + id, { signal })')
  const config: Config<AnyTask> = (set, get, api) => {
    const channel = channelOf<unknown>(api)
    const getRoot = <Root>(): Root => rootOf<Root>(api).getState()
    const steps = new WeakSet<Step>()
    let running: AbortController | undefined
    let startedFor: string | undefined

    // As an updater, a step made before hydration is replayed: fresh data beats stored data.
    const commit = (step: Step, label: string): void => {
      steps.add(step)
      const updater = markPlain(() => step)
      ;(set as LooseSet)(updater, false, label)
    }

    const abort = (): void => {
      const controller = running
      running = undefined
      controller?.abort()
    }

    const start = (input: unknown, controller: AbortController): Promise<unknown> =>
      new Promise((resolve, reject) => {
        const { signal } = controller
        // A listener has already cancelled this run or started another.
        if (signal.aborted) return resolve(undefined)
        signal.addEventListener('abort', () => resolve(undefined))
        const finish = (step: Step, settle: () => void): void => {
          if (running !== controller) return
          running = undefined
          settle()
          commit(step, step.status)
        }
        new Promise((started) => started(job(input, { signal, getRoot })))
          .then(
            (data) => finish({ status: 'success', data, error: undefined }, () => resolve(data)),
            (error) => finish({ status: 'error', error }, () => reject(error)),
          )
          // A listener threw, and there is no caller to throw to.
          .catch((error) => console.error(error))
      })

    const run = (input?: unknown): Promise<unknown> => {
      const superseded = running
      const controller = (running = new AbortController())
      startedFor = recordName(api)
      let result: Promise<unknown>
      try {
        commit({ status: 'pending', error: undefined }, 'run')
      } finally {
        // Also when a listener throws, or the task would stay pending with nothing under way.
        superseded?.abort()
        result = start(input, controller)
        result.catch(() => {})
      }
      return result
    }

    const cancel = (): void => {
      abort()
      if (!running && get()?.status === 'pending') commit({ status: 'idle' }, 'cancel')
    }

    // After a reset, as at logout, a late result must not land.
    channel.observers.add(({ origin }) => {
      if (origin !== 'time-travel' && get()?.status !== 'pending') abort()
    })
    keepActions(channel, { run, cancel })
    keepStatusTrue(channel, steps, (origin) => {
      // Loading another user's record ends the run, or its result would be saved there.
      const switched = origin === 'hydration' && recordName(api) !== (startedFor ?? recordName(api))
      return !!running && !switched
    })
    return { status: 'idle', data: undefined, error: undefined, run, cancel }
  }
  return config
}
