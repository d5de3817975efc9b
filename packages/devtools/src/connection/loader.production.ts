import type { Connect } from './loader.js'

let loading: Promise<{ connect: Connect } | void> | undefined
let loaded: Connect | undefined

/**
 * As in `loader.ts`, but the code is a chunk that the first job fetches. Jobs keep their order: the
 * ones that wait are callbacks of one promise, which run back to back. If the chunk cannot be
 * fetched, that is logged once and the jobs are dropped.
 */
export function whenLoaded(job: (loaded: Connect) => void): void {
  if (loaded) return job(loaded)
  loading ??= import('./connect.js').catch((error) =>
    console.error('[stapel/devtools] Not loaded.', error),
  )
  loading.then((chunk) => chunk && job((loaded = chunk.connect)))
}
