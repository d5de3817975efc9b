import type { Progress } from './task-status.js'

/** Runs a job, one run at a time: the latest wins. */
export interface Runner {
  run(input?: unknown): Promise<unknown>
  /** Ends the run under way, whose promise then resolves to nothing. Reports no progress. */
  abort(): void
  isRunning(): boolean
}

export function createRunner(
  job: (input: unknown, signal: AbortSignal) => unknown,
  report: (progress: Progress, label: string) => void,
): Runner {
  let running: AbortController | undefined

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
      const finish = (progress: Progress, settle: () => void): void => {
        if (running !== controller) return
        running = undefined
        settle()
        report(progress, progress.status)
      }
      new Promise((started) => started(job(input, signal)))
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
    let result: Promise<unknown>
    try {
      report({ status: 'pending', error: undefined }, 'run')
    } finally {
      // Also when a listener throws, or the task would stay pending with nothing under way.
      superseded?.abort()
      result = start(input, controller)
      result.catch(() => {})
    }
    return result
  }

  return { run, abort, isRunning: () => !!running }
}
