import { isThenable, run, type Steps } from './steps.js'

/** Runs `steps` now, or after the work under way. Returns a promise only if it had to wait. */
export type Enqueue = (steps: Steps) => void | Promise<void>

/** One piece of work on the storage at a time, in the order asked. */
export function createQueue(): Enqueue {
  let tail: Promise<void> | undefined
  return (steps) => {
    const result = tail ? tail.then(() => run(steps)) : run(steps)
    if (isThenable(result)) {
      const release = (): void => {
        if (tail === end) tail = undefined
      }
      const end: Promise<void> = (tail = result.then(release, release))
    }
    return result
  }
}
