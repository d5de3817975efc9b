const BATCH_MS = 5
const MAX_WARM_UPS = 6
const STILL_SPEEDING_UP = 0.8

/**
 * Mean milliseconds per update, garbage collection included, once updates have stopped getting
 * faster. `batch(count)` returns how many updates it made. Batches grow until reading the clock
 * costs nothing beside them.
 */
export async function timeUpdates(batch, milliseconds, maxCount = Infinity) {
  let count = 1
  async function phase(length) {
    let elapsed = 0
    let updates = 0
    while (elapsed < length) {
      const start = performance.now()
      updates += await batch(count)
      const took = performance.now() - start
      elapsed += took
      if (took < BATCH_MS) count = Math.min(count * 2, maxCount)
    }
    return elapsed / updates
  }

  let previous = Infinity
  for (let i = 0; i < MAX_WARM_UPS; i++) {
    const time = await phase(milliseconds / 3)
    if (time > previous * STILL_SPEEDING_UP) break
    previous = time
  }
  return phase(milliseconds)
}

/** A batch that calls `update` with a new number each time. */
export function repeating(update) {
  let serial = 0
  return (count) => {
    for (let i = 0; i < count; i++) update(++serial)
    return count
  }
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

/** Bytes of JavaScript heap that survive a collection. */
export function liveHeap() {
  globalThis.gc()
  globalThis.gc()
  return performance.memory?.usedJSHeapSize ?? process.memoryUsage().heapUsed
}
