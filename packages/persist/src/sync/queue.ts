import { run, type Steps } from '../steps.js'

/** One piece of work on the storage at a time, in the order asked. */
export function createQueue(): (steps: Steps) => void | Promise<void> {
  let tail: Promise<void> | undefined
  return (steps) => {
    const result = tail ? tail.then(() => run(steps)) : run(steps)
    if (result) {
      const release = (): void => {
        if (tail === end) tail = undefined
      }
      const end: Promise<void> = (tail = result.then(release, release))
    }
    return result
  }
}

/** Queue this to wait for the work under way. */
export function* nothing(): Steps {}
