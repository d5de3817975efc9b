import { median, passTurn } from './measure.js'
import { checkHydrated, makeItems, openStore } from './saved-store.js'
import { storages } from './storages.js'

const WARM_UPS = 3
const MIN_SAMPLES = 3
/** Each library takes as many samples, so that they alternate: one of a megabyte for this much of `--time`. */
const MS_PER_SAMPLE = 20

/** The first write of `size` megabytes, and a new store's hydration from it. */
export async function run(library, { variant, size, milliseconds }) {
  const { storage, stored, idle } = storages[variant](library)
  let serial = 0

  // A new name and new objects each time, so that nothing cached for one sample serves the next.
  async function sample(megabytes, check) {
    const name = `bench-${serial++}`
    const items = makeItems(megabytes)
    const writer = await openStore(library, storage, name)
    await idle?.()
    globalThis.gc()

    const start = performance.now()
    writer.setState({ items })
    await stored?.()
    const write = performance.now() - start
    // An app hydrates in a new page, which has no garbage of the write to collect, nor its aftermath.
    passTurn()
    globalThis.gc()
    const opened = performance.now()
    const reader = await openStore(library, storage, name)
    const hydrate = performance.now() - opened

    const outcome = check && (await checkHydrated(reader, { items, page: 0 }))
    await storage.removeItem(name)
    await idle?.()
    return { write, hydrate, outcome }
  }

  for (let i = 0; i < WARM_UPS; i++) await sample(Math.min(size, 1))
  const samples = []
  const wanted = Math.max(MIN_SAMPLES, milliseconds / MS_PER_SAMPLE / Math.max(size, 1))
  while (samples.length < wanted) {
    passTurn()
    samples.push(await sample(size, !samples.length))
  }
  passTurn()

  const middle = (metric) => median(samples.map((each) => each[metric]))
  return {
    metrics: { write: middle('write'), hydrate: middle('hydrate') },
    outcome: samples[0].outcome,
  }
}
